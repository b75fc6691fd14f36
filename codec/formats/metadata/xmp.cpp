#include "codec/formats/metadata/xmp.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace tessera::formats::metadata {
namespace {

void collect_values(XmlElement& element, const XmpNamespace& space, std::string_view local,
                    std::vector<std::string*>& values) {
  for (XmlAttribute& attribute : element.attributes) {
    if (space.has(attribute.name, local)) values.push_back(&attribute.value);
  }
  for (XmlElement& child : element.children) {
    if (space.has(child.name, local) && child.children.empty()) values.push_back(&child.text);
    collect_values(child, space, local, values);
  }
}

std::vector<std::string*> values_of(XmlElement& root, const XmpNamespace& space,
                                    std::string_view local) {
  std::vector<std::string*> values;
  collect_values(root, space, local, values);
  return values;
}

// A packet may bind a prefix to some other namespace, and an element can't bind it twice.
XmlName name_for(const XmlElement& element, const XmpNamespace& space, std::string_view local) {
  XmlName name = space(local);
  const auto clashes = [&](const XmlAttribute& attribute) {
    return attribute.name.prefix == "xmlns" && attribute.name.local == name.prefix &&
           attribute.value != name.uri;
  };
  while (std::ranges::any_of(element.attributes, clashes)) name.prefix += '_';
  return name;
}

}  // namespace

std::string* find_property(XmlElement& root, const XmpNamespace& space, std::string_view local) {
  const auto values = values_of(root, space, local);
  return values.empty() ? nullptr : values.front();
}

std::optional<double> find_number(XmlElement& root, const XmpNamespace& space,
                                  std::string_view local) {
  const std::string* text = find_property(root, space, local);
  if (text == nullptr) return std::nullopt;
  const size_t start = std::min(text->find_first_not_of(" \t\r\n+"), text->size());
  double value = 0;
  const auto result = std::from_chars(text->data() + start, text->data() + text->size(), value);
  if (result.ec != std::errc() || !std::isfinite(value)) return std::nullopt;
  return value;
}

bool update_property(XmlElement& root, const XmpNamespace& space, std::string_view local,
                     const std::string& value) {
  bool changed = false;
  for (std::string* old : values_of(root, space, local)) {
    changed |= *old != value;
    *old = value;
  }
  return changed;
}

bool remove_properties(XmlElement& root, const PropertyTest& unwanted) {
  size_t removed = std::erase_if(root.attributes, [&](const XmlAttribute& attribute) {
    return !declares_namespace(attribute.name) && unwanted(attribute.name, attribute.value);
  });
  removed += std::erase_if(
      root.children, [&](const XmlElement& child) { return unwanted(child.name, child.text); });
  for (XmlElement& child : root.children) removed += remove_properties(child, unwanted);
  return removed > 0;
}

XmlElement* find_element(XmlElement& root, const XmpNamespace& space, std::string_view local) {
  if (space.has(root.name, local)) return &root;
  for (XmlElement& child : root.children) {
    if (XmlElement* found = find_element(child, space, local)) return found;
  }
  return nullptr;
}

XmlElement empty_xmp() { return {ns::kMeta("xmpmeta")}; }

XmlElement& description_of(XmlElement& root) {
  XmlElement* rdf = find_element(root, ns::kRdf, "RDF");
  if (rdf == nullptr) rdf = &root.children.emplace_back(XmlElement{ns::kRdf("RDF")});
  for (XmlElement& child : rdf->children) {
    if (ns::kRdf.has(child.name, "Description")) return child;
  }
  return rdf->children.emplace_back(XmlElement{ns::kRdf("Description"), {{ns::kRdf("about"), ""}}});
}

bool set_property(XmlElement& root, const XmpNamespace& space, std::string_view local,
                  const std::string& value) {
  if (find_property(root, space, local)) return update_property(root, space, local, value);
  XmlElement& description = description_of(root);
  description.attributes.push_back({name_for(description, space, local), value});
  return true;
}

}  // namespace tessera::formats::metadata
