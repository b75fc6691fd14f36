#include "codec/formats/metadata/xml.h"

#include <expat.h>

#include <algorithm>
#include <climits>
#include <memory>
#include <new>

namespace tessera::formats::metadata {
namespace {

constexpr size_t kMaxDepth = 64;
constexpr size_t kMaxNodes = 30'000;
constexpr size_t kMaxBindings = 500;
constexpr size_t kMaxUriBytes = 256;  // every name holds a copy

// The namespace declarations in force, innermost last.
class Scope {
 public:
  size_t size() const { return bindings_.size(); }
  void shrink_to(size_t size) { bindings_.resize(size); }
  void bind(const std::string& prefix, const std::string& uri) {
    bindings_.emplace_back(prefix, uri);
  }
  void bind(const XmlAttribute& declaration) {
    bind(declaration.name.prefix.empty() ? "" : declaration.name.local, declaration.value);
  }
  std::string_view uri_of(std::string_view prefix) const {
    const auto found = std::find_if(bindings_.rbegin(), bindings_.rend(),
                                    [&](const auto& binding) { return binding.first == prefix; });
    return found == bindings_.rend() ? std::string_view() : found->second;
  }

 private:
  std::vector<std::pair<std::string, std::string>> bindings_;
};

XmlName split_name(std::string_view name) {
  const size_t colon = name.find(':');
  if (colon == std::string_view::npos) return {"", "", std::string(name)};
  return {"", std::string(name.substr(0, colon)), std::string(name.substr(colon + 1))};
}

// Resolves namespaces itself, because expat refuses an undeclared prefix and cameras write them.
class TreeBuilder {
 public:
  std::optional<XmlElement> parse(std::string_view text) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), handler<&TreeBuilder::open>, handler<&TreeBuilder::close>);
    XML_SetCharacterDataHandler(parser_.get(), handler<&TreeBuilder::add_text>);
    XML_SetStartDoctypeDeclHandler(parser_.get(), handler<&TreeBuilder::refuse_dtd>);
    XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), XML_TRUE);
    return std::move(root_);
  }

 private:
  // No exception may cross expat, and it can call back after it was told to stop.
  template <auto Method, typename... Arguments>
  static void handler(void* user_data, Arguments... arguments) {
    auto& self = *static_cast<TreeBuilder*>(user_data);
    try {
      if (!self.stopped_) (self.*Method)(arguments...);
    } catch (const std::bad_alloc&) {
      self.stop();
    }
  }

  void stop() {
    stopped_ = true;
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  void refuse_dtd(const char*, const char*, const char*, int) { stop(); }

  void open(const char* name, const char** attributes) {
    if (open_.size() == kMaxDepth || ++nodes_ > kMaxNodes) return stop();
    scope_sizes_.push_back(scope_.size());
    XmlElement& element = open_.emplace_back(XmlElement{split_name(name)});
    for (; *attributes != nullptr; attributes += 2) {
      if (++nodes_ > kMaxNodes) return stop();
      element.attributes.push_back({split_name(attributes[0]), attributes[1]});
      const XmlAttribute& attribute = element.attributes.back();
      if (!declares_namespace(attribute.name)) continue;
      if (scope_.size() == kMaxBindings || attribute.value.size() > kMaxUriBytes) return stop();
      scope_.bind(attribute);
    }
    element.name.uri = scope_.uri_of(element.name.prefix);
    for (XmlAttribute& attribute : element.attributes) {
      if (attribute.name.prefix.empty() || declares_namespace(attribute.name)) continue;
      attribute.name.uri = scope_.uri_of(attribute.name.prefix);
    }
  }

  void add_text(const char* text, int length) { open_.back().text.append(text, length); }

  void close(const char*) {
    XmlElement element = std::move(open_.back());
    open_.pop_back();
    scope_.shrink_to(scope_sizes_.back());
    scope_sizes_.pop_back();
    if (!element.children.empty()) element.text = std::string();
    if (!open_.empty()) return open_.back().children.push_back(std::move(element));
    root_ = std::move(element);
    stop();
  }

  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr),
                                                                       XML_ParserFree};
  std::vector<XmlElement> open_;
  Scope scope_;
  std::vector<size_t> scope_sizes_;
  size_t nodes_ = 0;
  bool stopped_ = false;
  std::optional<XmlElement> root_;
};

class TreeWriter {
 public:
  std::string write(const XmlElement& root) {
    add_element(root);
    return std::move(out_);
  }

 private:
  void add_name(const XmlName& name) {
    if (!name.prefix.empty()) out_.append(name.prefix).push_back(':');
    out_ += name.local;
  }

  // A parser turns line ends and tabs within an attribute into spaces.
  void add_escaped(std::string_view text, bool in_attribute) {
    for (const char c : text) {
      if (c == '&') {
        out_ += "&amp;";
      } else if (c == '<') {
        out_ += "&lt;";
      } else if (c == '>') {
        out_ += "&gt;";
      } else if (c == '\r' || (in_attribute && (c == '"' || c == '\n' || c == '\t'))) {
        out_.append("&#").append(std::to_string(int{c})).push_back(';');
      } else {
        out_ += c;
      }
    }
  }

  void add_attribute(const XmlName& name, std::string_view value) {
    out_ += ' ';
    add_name(name);
    out_ += "=\"";
    add_escaped(value, true);
    out_ += '"';
  }

  void declare_if_needed(const XmlName& name) {
    if (name.uri.empty() || scope_.uri_of(name.prefix) == name.uri) return;
    scope_.bind(name.prefix, name.uri);
    add_attribute(
        name.prefix.empty() ? XmlName{"", "", "xmlns"} : XmlName{"", "xmlns", name.prefix},
        name.uri);
  }

  void add_element(const XmlElement& element) {
    const size_t outer_scope = scope_.size();
    out_ += '<';
    add_name(element.name);
    for (const XmlAttribute& attribute : element.attributes) {
      if (declares_namespace(attribute.name)) scope_.bind(attribute);
    }
    declare_if_needed(element.name);
    for (const XmlAttribute& attribute : element.attributes) {
      declare_if_needed(attribute.name);
      add_attribute(attribute.name, attribute.value);
    }
    if (element.children.empty() && element.text.empty()) {
      out_ += "/>";
    } else {
      out_ += '>';
      add_escaped(element.text, false);
      for (const XmlElement& child : element.children) add_element(child);
      out_ += "</";
      add_name(element.name);
      out_ += '>';
    }
    scope_.shrink_to(outer_scope);
  }

  std::string out_;
  Scope scope_;
};

}  // namespace

std::optional<XmlElement> parse_xml(std::string_view text) {
  if (text.empty() || text.size() > INT_MAX) return std::nullopt;
  return TreeBuilder().parse(text);
}

std::string write_xml(const XmlElement& root) { return TreeWriter().write(root); }

}  // namespace tessera::formats::metadata
