#include "api/study/codec_options.h"

#include <algorithm>

#include "api/compress_options.h"

namespace tessera::api {
namespace {

// Its value is the place of its word, so 0 is JPEG.
const OptionOf<int>& codec_choice() {
  static const std::string words = [] {
    std::string text = "jpeg";
    for (const study::Codec& codec : study::codecs()) text.append("|").append(codec.name);
    return text;
  }();
  static const auto option = choice_option<int>(
      "codec", words, "jpeg", "The kind of stream to write. All but jpeg write a .tsr file.");
  return option;
}

const std::vector<Option>& all_knobs() {
  static const std::vector<Option> all = [] {
    std::vector<Option> options;
    for (const study::Codec& codec : study::codecs()) {
      for (const study::Knob& knob : codec.knobs) {
        if (knob.name == kQuality.name) continue;
        if (std::ranges::count(options, knob.name, &Option::name) > 0) continue;
        const OptionType type = knob.kind == study::Knob::Kind::kText      ? OptionType::kText
                                : knob.kind == study::Knob::Kind::kInteger ? OptionType::kInteger
                                                                           : OptionType::kNumber;
        options.push_back({knob.name, type, knob.default_value, knob.help, knob.minimum,
                           knob.maximum, knob.form, knob.accepts});
      }
    }
    return options;
  }();
  return all;
}

}  // namespace

const Option& codec_option() { return codec_choice(); }

OptionList knob_options() {
  OptionList options = {&kQuality};
  for (const Option& option : all_knobs()) options.push_back(&option);
  return options;
}

const Option& knob_option(std::string_view name) {
  const OptionList options = knob_options();
  return **std::ranges::find(options, name, &Option::name);
}

bool has_knob(const study::Codec& codec, std::string_view name) {
  return std::ranges::count(codec.knobs, name, &study::Knob::name) > 0;
}

study::Settings settings_for(const study::Codec& codec, const Options& options) {
  study::Settings settings;
  for (const study::Knob& knob : codec.knobs) {
    const Option& option = knob_option(knob.name);
    if (!options.has(option) && knob.default_value.empty()) continue;
    if (knob.kind == study::Knob::Kind::kText) {
      settings.values[knob.name] = options.get(OptionOf<std::string>{option});
    } else {
      settings.values[knob.name] = options.get(OptionOf<double>{option});
    }
  }
  for (const study::Knob& knob : codec.knobs) {
    if (knob.instead_of.empty() || !options.has(knob_option(knob.name))) continue;
    options.refuse({&knob_option(knob.instead_of)}, knob.name);
    settings.values.erase(knob.instead_of);
  }
  return settings;
}

std::optional<StudyChoice> study_choice(const Options& options) {
  const int index = options.get(codec_choice());
  if (index == 0) {
    OptionList knobs = knob_options();
    std::erase(knobs, &kQuality);
    options.refuse(knobs, "codec=jpeg");
    return std::nullopt;
  }
  const study::Codec& codec = study::codecs()[index - 1];
  const std::string context = "codec=" + std::string(codec.name);
  OptionList foreign = join({encoding_options(), knob_options()});
  std::erase_if(foreign, [&](const Option* option) { return has_knob(codec, option->name); });
  options.refuse(foreign, context);
  if (options.get(kLossless)) options.refuse({&kLossless}, context);
  if (options.get(kMetadata) != formats::MetadataPolicy::kStrip) {
    options.refuse({&kMetadata}, context + ", which can only strip it");
  }
  return StudyChoice{&codec, settings_for(codec, options)};
}

}  // namespace tessera::api
