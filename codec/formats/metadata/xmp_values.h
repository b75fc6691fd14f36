#pragma once

#include <span>
#include <vector>

#include "codec/formats/metadata/xmp.h"

// Whole top-level properties, lists among them.
namespace tessera::formats::metadata {

namespace ns {
inline constexpr XmpNamespace kDublinCore{"http://purl.org/dc/elements/1.1/", "dc"};
inline constexpr XmpNamespace kBasic{"http://ns.adobe.com/xap/1.0/", "xmp"};
inline constexpr XmpNamespace kRights{"http://ns.adobe.com/xap/1.0/rights/", "xmpRights"};
inline constexpr XmpNamespace kPhotoshopFields{"http://ns.adobe.com/photoshop/1.0/", "photoshop"};
inline constexpr XmpNamespace kIptcCore{"http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/",
                                        "Iptc4xmpCore"};
}  // namespace ns

// Plain text, text in several languages, a set, or a list in order.
enum class XmpForm { kText, kAlt, kBag, kSeq };

struct XmpProperty {
  XmpNamespace space;
  std::string_view local;
  XmpForm form = XmpForm::kText;
};

// The items of a list. Null if there is no such list.
std::vector<XmlElement>* items_of(XmlElement& root, const XmpNamespace& space,
                                  std::string_view local);

// Its text, or that of each of its items. Empty if it is missing.
std::vector<std::string> texts_of(XmlElement& root, const XmpProperty& property);

// Adds the property, or the items that a set lacks. Any other value that exists stays as it is.
// `values` are UTF-8.
void supply_property(XmlElement& root, const XmpProperty& property,
                     std::span<const std::string> values);

// Returns whether it was there.
bool remove_property(XmlElement& root, const XmpNamespace& space, std::string_view local);

// Whether a property holds more than RDF's own markup.
bool has_values(const XmlElement& property);

bool has_properties(XmlElement& root);

// Moves all of `other`'s properties into `root`.
void merge_xmp(XmlElement& root, XmlElement other);

// Moves those that are `wanted` from one packet to another. An attribute is shown as an element.
void move_properties(XmlElement& from, XmlElement& to,
                     const std::function<bool(const XmlElement&)>& wanted);

}  // namespace tessera::formats::metadata
