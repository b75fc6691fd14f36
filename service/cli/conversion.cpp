#include "service/cli/conversion.h"

#include <algorithm>
#include <array>

namespace tessera::service {
namespace {

// These only say how hard to squeeze a photo and how to check the result, so the photo itself
// will do in place of a larger result. Any other option, and so each new one, is taken to ask for
// something that the photo lacks.
constexpr std::array<std::string_view, 14> kSqueezingOptions = {
    "quality",  "effort",    "subsampling", "huffman", "progressive", "max_bytes",   "min_ssim",
    "min_psnr", "min_score", "lossless",    "metrics", "verify",      "placeholder", "salvage"};

std::string usual_spelling(const api::Option& option, const api::Options& given,
                           std::string_view value) {
  if (option.type != api::OptionType::kBoolean) return api::lower_case(value);
  return given.get(api::OptionOf<bool>{option}) ? "true" : "false";
}

}  // namespace

void Conversion::weigh_options() {
  operation.check_options(parameters);
  const api::OptionList options = operation.options();
  const api::Options given(parameters, options);
  recipe = fingerprint(operation.name);
  copies_larger = copy_others && kind == Kind::kCompress;
  for (const api::Option* option : options) {
    const auto found = std::ranges::find(parameters, option->name, [](const auto& parameter) {
      return std::string_view(parameter.first);
    });
    if (found == parameters.end()) continue;
    const std::string value = usual_spelling(*option, given, found->second);
    const bool changed = value != option->default_value;
    // A sum, so that the order of the options doesn't matter.
    recipe += combined({fingerprint(option->name), fingerprint(value)});
    const bool squeezes = std::ranges::count(kSqueezingOptions, option->name) > 0;
    if (option->name == "codec" || (changed && !squeezes)) copies_larger = false;
    if (option->name == "metadata") removes_metadata = changed;
  }
  if (copies_larger) recipe += fingerprint("copies_larger");
}

bool is_unsuitable(const Error& error) {
  return error.kind() == ErrorKind::kUnsupported || error.kind() == ErrorKind::kInvalidArgument;
}

}  // namespace tessera::service
