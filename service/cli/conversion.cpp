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

// The same for every way of writing a value, such as 500kB and 500000, or yes and true.
std::string value_of(const api::Option& option, const api::Options& options) {
  if (option.type == api::OptionType::kText || option.type == api::OptionType::kChoice) {
    return options.get(api::OptionOf<std::string>{option});
  }
  return std::to_string(options.get(api::OptionOf<double>{option}));
}

}  // namespace

void Conversion::weigh_options() {
  operation.check_options(parameters);
  const api::OptionList options = operation.options();
  const api::Options given(parameters, options);
  const api::Options defaults({}, options);
  recipe = fingerprint(operation.name);
  copies_larger = copy_others && kind == Kind::kCompress;
  for (const api::Option* option : options) {
    if (!given.has(*option)) continue;
    const std::string value = value_of(*option, given);
    const bool changed = option->default_value.empty() || value != value_of(*option, defaults);
    // A sum, so that the order of the options doesn't matter.
    recipe += combined({fingerprint(option->name), fingerprint(value)});
    const bool squeezes = std::ranges::count(kSqueezingOptions, option->name) > 0;
    if (option->name == "codec" || (changed && !squeezes)) copies_larger = false;
    if (option->name == "metadata") removes_metadata = value != "keep";
  }
  if (copies_larger) recipe += fingerprint("copies_larger");
}

bool is_unsuitable(const Error& error) {
  return error.kind() == ErrorKind::kUnsupported || error.kind() == ErrorKind::kInvalidArgument;
}

}  // namespace tessera::service
