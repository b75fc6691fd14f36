#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "codec/formats/metadata/xml.h"

namespace tessera::formats::metadata {

struct XmpNamespace {
  std::string_view uri;
  std::string_view usual_prefix;

  XmlName operator()(std::string_view local) const {
    return {std::string(uri), std::string(usual_prefix), std::string(local)};
  }

  // An undeclared prefix is taken to mean what it usually does.
  bool has(const XmlName& name) const {
    if (name.uri.empty()) return name.prefix == usual_prefix;
    // Some schemas' documents have been given "https" since files began to follow them.
    const std::string_view given = name.uri;
    return given.starts_with("https:") ? given.substr(5) == uri.substr(4) : given == uri;
  }
  bool has(const XmlName& name, std::string_view local) const {
    return name.local == local && has(name);
  }
};

namespace ns {
inline constexpr XmpNamespace kMeta{"adobe:ns:meta/", "x"};
inline constexpr XmpNamespace kRdf{"http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf"};
inline constexpr XmpNamespace kTiff{"http://ns.adobe.com/tiff/1.0/", "tiff"};
inline constexpr XmpNamespace kExif{"http://ns.adobe.com/exif/1.0/", "exif"};
inline constexpr XmpNamespace kNote{"http://ns.adobe.com/xmp/note/", "xmpNote"};
inline constexpr XmpNamespace kGainMap{"http://ns.adobe.com/hdr-gain-map/1.0/", "hdrgm"};
inline constexpr XmpNamespace kCamera{"http://ns.google.com/photos/1.0/camera/", "GCamera"};
inline constexpr XmpNamespace kContainer{"http://ns.google.com/photos/1.0/container/", "Container"};
inline constexpr XmpNamespace kItem{"http://ns.google.com/photos/1.0/container/item/", "Item"};
}  // namespace ns

// RDF lets a property be an attribute or an element. These functions treat the two alike, at any
// depth below `root`.

// The first such property's value, or null.
std::string* find_property(XmlElement& root, const XmpNamespace& space, std::string_view local);

// Absent if the property is missing or isn't a finite number.
std::optional<double> find_number(XmlElement& root, const XmpNamespace& space,
                                  std::string_view local);

// Sets each such property that exists. Returns whether any changed.
bool update_property(XmlElement& root, const XmpNamespace& space, std::string_view local,
                     const std::string& value);

// Returns whether any was removed. A structure's value is empty.
using PropertyTest = std::function<bool(const XmlName& name, std::string_view value)>;
bool remove_properties(XmlElement& root, const PropertyTest& unwanted);

// The first such element, which may be `root`, or null.
XmlElement* find_element(XmlElement& root, const XmpNamespace& space, std::string_view local);

XmlElement empty_xmp();

// Where to add properties: the first rdf:Description, made if there is none.
XmlElement& description_of(XmlElement& root);

// Sets a top-level property, adding it if need be. Returns whether that changed anything.
bool set_property(XmlElement& root, const XmpNamespace& space, std::string_view local,
                  const std::string& value);

}  // namespace tessera::formats::metadata
