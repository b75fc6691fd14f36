#include "codec/formats/metadata/xmp_values.h"

#include <algorithm>
#include <set>

namespace tessera::formats::metadata {
namespace {

// Null unless the property is there and holds a list.
XmlElement* list_of(XmlElement& root, const XmpProperty& property) {
  XmlElement* element = find_element(root, property.space, property.local);
  return element == nullptr || element->children.empty() ? nullptr : &element->children.front();
}

std::string joined(std::span<const std::string> values) {
  std::string text;
  for (const std::string& value : values) text.append(text.empty() ? "" : "; ").append(value);
  return text;
}

XmlElement new_list(XmpForm form, std::span<const std::string> values) {
  if (form == XmpForm::kAlt) {
    const XmlAttribute language = {{"", "xml", "lang"}, "x-default"};
    return {ns::kRdf("Alt"), {}, {{ns::kRdf("li"), {language}, {}, joined(values)}}};
  }
  XmlElement list = {ns::kRdf(form == XmpForm::kBag ? "Bag" : "Seq")};
  for (const std::string& value : values) list.children.push_back({ns::kRdf("li"), {}, {}, value});
  return list;
}

}  // namespace

std::vector<std::string> texts_of(XmlElement& root, const XmpProperty& property) {
  std::vector<std::string> texts;
  if (const XmlElement* list = list_of(root, property)) {
    for (const XmlElement& item : list->children) texts.push_back(item.text);
  } else if (const std::string* text = find_property(root, property.space, property.local)) {
    texts.push_back(*text);
  }
  std::erase(texts, "");
  return texts;
}

void supply_property(XmlElement& root, const XmpProperty& property,
                     std::span<const std::string> values) {
  if (values.empty()) return;
  const std::vector<std::string> old = texts_of(root, property);
  if (old.empty()) {
    remove_properties(root, [&](const XmlName& name, std::string_view) {
      return property.space.has(name, property.local);
    });
    XmlElement element = {property.space(property.local)};
    if (property.form == XmpForm::kText) {
      element.text = joined(values);
    } else {
      element.children.push_back(new_list(property.form, values));
    }
    description_of(root).children.push_back(std::move(element));
  } else if (XmlElement* list = list_of(root, property); list && property.form == XmpForm::kBag) {
    std::set<std::string_view> held(old.begin(), old.end());
    for (const std::string& value : values) {
      if (held.insert(value).second) list->children.push_back({ns::kRdf("li"), {}, {}, value});
    }
  }
}

bool has_properties(XmlElement& root) {
  const XmlElement* rdf = find_element(root, ns::kRdf, "RDF");
  const auto is_property = [](const XmlAttribute& attribute) {
    return !declares_namespace(attribute.name) && !ns::kRdf.has(attribute.name);
  };
  return rdf != nullptr && std::ranges::any_of(rdf->children, [&](const XmlElement& description) {
           return !description.children.empty() ||
                  std::ranges::any_of(description.attributes, is_property);
         });
}

void merge_xmp(XmlElement& root, XmlElement other) {
  XmlElement* from = find_element(other, ns::kRdf, "RDF");
  if (from == nullptr) return;
  description_of(root);  // which makes the rdf:RDF if need be
  std::ranges::move(from->children,
                    std::back_inserter(find_element(root, ns::kRdf, "RDF")->children));
}

}  // namespace tessera::formats::metadata
