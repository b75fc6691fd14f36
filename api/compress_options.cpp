#include "api/compress_options.h"

#include <algorithm>
#include "api/framing_options.h"
#include "codec/study/codec.h"
#include "tessera/tessera.h"

namespace tessera::api {
namespace {

std::array<uint8_t, 3> colour_from(const std::string& text) {
  const auto rgb = std::stoul(text.substr(text.size() - 6), nullptr, 16);
  return {static_cast<uint8_t>(rgb >> 16), static_cast<uint8_t>(rgb >> 8),
          static_cast<uint8_t>(rgb)};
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

void add_knobs(const Options& options, Settings& settings) {
  for (const Option& knob : all_knobs()) {
    if (!options.has(knob)) continue;
    auto& value = settings.knobs[std::string(knob.name)];
    if (knob.type == OptionType::kText) {
      value = options.get(OptionOf<std::string>{knob});
    } else {
      value = options.get(OptionOf<double>{knob});
    }
  }
}

std::optional<Subsampling> subsampling_from(SubsamplingChoice choice) {
  if (choice == SubsamplingChoice::kAuto) return std::nullopt;
  return static_cast<Subsampling>(choice);
}

}  // namespace

bool is_colour(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  return text.size() == 6 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

const OptionOf<int>& codec_option() {
  static const std::string words = [] {
    std::string text;
    for (const OutputFormat& format : output_formats()) text.append(format.name).append("|");
    return text + kAutoCodec;
  }();
  static const auto option = also_called(
      "format", choice_option<int>("codec", words, "jpeg",
                                   "The format to write. auto follows the Accept "
                                   "header, and archive and the study codecs write a .tsr file."));
  return option;
}

OptionList knob_options() {
  OptionList options = {&kQuality};
  for (const Option& option : all_knobs()) options.push_back(&option);
  return options;
}

const Option& knob_option(std::string_view name) {
  const OptionList options = knob_options();
  return **std::ranges::find(options, name, &Option::name);
}

OptionList settings_options() {
  return join({{&codec_option()},
               encoding_options(),
               knob_options(),
               {&kLossless, &kMetadata, &kHdr, &kColour},
               load_options(),
               framing_options(),
               {&kPlaceholder},
               review_options()});
}

Settings settings_from(const Options& options, const ImageLimits& limits) {
  Settings settings;
  settings.codec = word_for(codec_option(), options.get(codec_option()));
  settings.quality = options.find(kQuality);
  settings.effort = options.find(kEffort);
  settings.lossless = options.get(kLossless);
  settings.max_bytes = options.find(kMaxBytes);
  settings.min_psnr = options.find(kMinPsnr);
  settings.min_ssim = options.find(kMinSsim);
  settings.min_score = options.find(kMinScore);
  settings.width = options.find(kWidth).value_or(0);
  settings.height = options.find(kHeight).value_or(0);
  settings.fit = options.get(kFit);
  settings.background = colour_from(options.get(kBackground));
  settings.metadata = options.find(kMetadata);
  settings.hdr = options.get(kHdr);
  settings.colour = options.get(kColour);
  settings.subsampling = subsampling_from(options.get(kSubsampling));
  settings.huffman = options.find(kHuffman);
  settings.progressive = options.find(kProgressive);
  settings.verify = options.get(kVerify);
  settings.metrics = options.get(kMetrics);
  settings.salvage = options.get(kSalvage);
  settings.limits = limits;
  settings.placeholder = options.get(kPlaceholder);
  add_framing(options, settings);
  add_knobs(options, settings);
  return settings;
}

Settings checked_settings(const Options& options, const ImageLimits& limits) {
  Settings settings = settings_from(options, limits);
  check_settings(settings);
  // The library can't tell subsampling=auto from no subsampling at all.
  if (study::find_codec(settings.codec) != nullptr)
    options.refuse({&kSubsampling}, "codec=" + settings.codec);
  return settings;
}

}  // namespace tessera::api
