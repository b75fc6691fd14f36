#include "api/wording.h"

#include <algorithm>
#include <array>
#include "api/compress_options.h"

namespace tessera::api {
namespace {

// What isn't simply an option's name, with or without a value.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kPhrases = {{
    {"MetadataPolicy::kStrip", "metadata=strip"},
    {"MetadataPolicy::kNoLocation", "metadata=no-location"},
    {"HdrPolicy::kDrop", "hdr=drop"},
    {"Huffman::kStandard", "huffman=standard"},
    {"background", "background=RRGGBB"},
}};

std::optional<std::string> option_term(std::string_view setting) {
  for (const auto& [phrase, term] : kPhrases) {
    if (setting == phrase) return std::string(term);
  }
  static const OptionList known = settings_options();
  if (std::ranges::count(known, setting.substr(0, setting.find(" = ")), &Option::name) == 0)
    return std::nullopt;
  std::string term(setting);
  std::erase(term, ' ');
  return term;
}

}  // namespace

std::string in_option_terms(std::string_view message) {
  std::string text;
  for (size_t open = 0; (open = message.find('`')) != std::string_view::npos;) {
    const size_t close = message.find('`', open + 1);
    if (close == std::string_view::npos) break;
    const auto term = option_term(message.substr(open + 1, close - open - 1));
    text.append(message.substr(0, open)).append(term.value_or("`"));
    message.remove_prefix(term ? close + 1 : open + 1);
  }
  return text.append(message);
}

Error in_option_terms(const Error& error) {
  std::string detail = in_option_terms(std::string_view(error.what()));
  if (detail == "The upload is empty.")
    detail += " Send the file's bytes, as curl --data-binary @photo.jpg does.";
  return {error.kind(), error.code(), detail};
}

Warnings in_option_terms(Warnings warnings) {
  for (Warning& warning : warnings) warning.detail = in_option_terms(warning.detail);
  return warnings;
}

}  // namespace tessera::api
