#include "codec/formats/metadata/xmp_values.h"

#include <algorithm>
#include <set>

namespace tessera::formats::metadata {
namespace {

bool is_property(const XmlAttribute& attribute) {
  return !declares_namespace(attribute.name) && !ns::kRdf.has(attribute.name);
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

std::vector<XmlElement>* items_of(XmlElement& root, const XmpNamespace& space,
                                  std::string_view local) {
  XmlElement* element = find_element(root, space, local);
  if (element == nullptr || element->children.empty()) return nullptr;
  return &element->children.front().children;
}

std::vector<std::string> texts_of(XmlElement& root, const XmpProperty& property) {
  std::vector<std::string> texts;
  if (const auto* items = items_of(root, property.space, property.local)) {
    for (const XmlElement& item : *items) texts.push_back(item.text);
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
    remove_property(root, property.space, property.local);
    XmlElement element = {property.space(property.local)};
    if (property.form == XmpForm::kText) {
      element.text = joined(values);
    } else {
      element.children.push_back(new_list(property.form, values));
    }
    description_of(root).children.push_back(std::move(element));
  } else if (auto* items = items_of(root, property.space, property.local);
             items && property.form == XmpForm::kBag) {
    std::set<std::string_view> held(old.begin(), old.end());
    for (const std::string& value : values) {
      if (held.insert(value).second) items->push_back({ns::kRdf("li"), {}, {}, value});
    }
  }
}

bool remove_property(XmlElement& root, const XmpNamespace& space, std::string_view local) {
  return remove_properties(
      root, [&](const XmlName& name, std::string_view) { return space.has(name, local); });
}

bool has_values(const XmlElement& property) {
  return property.text.find_first_not_of(" \t\r\n") != std::string::npos ||
         std::ranges::any_of(property.attributes, is_property) ||
         std::ranges::any_of(property.children, has_values);
}

bool has_properties(XmlElement& root) {
  const XmlElement* rdf = find_element(root, ns::kRdf, "RDF");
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

void move_properties(XmlElement& from, XmlElement& to,
                     const std::function<bool(const XmlElement&)>& wanted) {
  XmlElement* rdf = find_element(from, ns::kRdf, "RDF");
  if (rdf == nullptr) return;
  std::vector<XmlElement>& moved = description_of(to).children;
  const auto move_if_wanted = [&](const XmlElement& property) {
    if (declares_namespace(property.name) || ns::kRdf.has(property.name) || !wanted(property)) {
      return false;
    }
    moved.push_back(property);
    return true;
  };
  for (XmlElement& description : rdf->children) {
    std::erase_if(description.attributes, [&](const XmlAttribute& attribute) {
      return move_if_wanted({attribute.name, {}, {}, attribute.value});
    });
    std::erase_if(description.children, move_if_wanted);
  }
}

}  // namespace tessera::formats::metadata
