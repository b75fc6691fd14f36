#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tessera::formats::metadata {

// A prefix means nothing by itself: names are compared by namespace.
struct XmlName {
  std::string uri;
  std::string prefix;
  std::string local;
};

struct XmlAttribute {
  XmlName name;
  std::string value;
};

// As much of XML as XMP uses: an element holds text or elements, never both.
struct XmlElement {
  XmlName name;
  std::vector<XmlAttribute> attributes = {};  // namespace declarations too
  std::vector<XmlElement> children = {};
  std::string text = {};
};

inline bool declares_namespace(const XmlName& name) {
  return name.prefix == "xmlns" || (name.prefix.empty() && name.local == "xmlns");
}

// The root element. Absent for text that is malformed, has a DTD, or is too deep or too long a
// tree to be a photo's metadata. What follows the root is ignored.
std::optional<XmlElement> parse_xml(std::string_view text);

// Compact UTF-8, declaring any namespace that the tree uses and doesn't declare.
std::string write_xml(const XmlElement& root);

}  // namespace tessera::formats::metadata
