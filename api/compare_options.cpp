#include "api/compare_options.h"

#include <algorithm>

#include "api/compress_options.h"

namespace tessera::api {
namespace {

using inspection::Sweep;

constexpr size_t kMostRuns = 40;
constexpr std::string_view kJpegSweep = "10,25,50,75,90";

// The items are checked one by one later, so that an error can name the bad one.
bool is_list(std::string_view text) {
  return std::ranges::none_of(split(text, ','), &std::string_view::empty);
}

constexpr auto kCodecs =
    text_option("codecs", "names with commas between", is_list, "",
                "The codecs to run, such as jpeg,pca. By default all of them.");

// For each numeric knob, an option of the same name that takes a list.
const std::vector<OptionOf<std::string>>& sweep_options() {
  static const std::vector<OptionOf<std::string>> all = [] {
    std::vector<OptionOf<std::string>> options;
    for (const Option* knob : knob_options()) {
      options.push_back(knob->type == OptionType::kText
                            ? OptionOf<std::string>{*knob}
                            : text_option(knob->name, "numbers with commas between", is_list, "",
                                          "The values to try, each as compress takes it."));
    }
    return options;
  }();
  return all;
}

std::optional<std::string> given(const Options& options, std::string_view name) {
  return options.find(*std::ranges::find(sweep_options(), name, &Option::name));
}

// Throws invalid_option for a bad name. Null stands for JPEG.
std::vector<const study::Codec*> chosen_codecs(const Options& options) {
  const std::optional<std::string> names = options.find(kCodecs);
  std::vector<const study::Codec*> codecs;
  std::string words = "jpeg";
  for (const study::Codec& codec : study::codecs()) words.append("|").append(codec.name);
  const auto one = choice_option<int>(kCodecs.name, words, "", "");
  for (const std::string_view name : names ? split(*names, ',') : split(one.form, '|')) {
    const Options given({{std::string(one.name), std::string(name)}}, {&one});
    const study::Codec* codec = study::find_codec(word_for(one, given.get(one)));
    if (std::ranges::count(codecs, codec) == 0) codecs.push_back(codec);
  }
  return codecs;
}

// Each value of each numeric knob that was given, or else the codec's own sweep.
Sweep sweep_of(const study::Codec& codec, const Options& options) {
  Parameters fixed;
  Parameters swept;
  for (const study::Knob& knob : codec.knobs) {
    if (const auto text = given(options, knob.name)) {
      (knob.kind == study::Knob::Kind::kText ? fixed : swept).emplace_back(knob.name, *text);
    }
  }
  if (swept.empty()) swept.emplace_back(codec.knobs[0].name, codec.knobs[0].sweep);
  Sweep sweep;
  for (const auto& [name, list] : swept) {
    for (const std::string_view value : split(list, ',')) {
      Parameters parameters = fixed;
      parameters.emplace_back(name, value);
      sweep.push_back(settings_from(Options(parameters, knob_options())));
      sweep.back().codec = codec.name;
    }
  }
  return sweep;
}

Sweep jpeg_sweep(const Options& options, const Settings& shared) {
  static const study::Codec kJpeg = [] {
    study::Codec codec{};
    codec.name = "jpeg";
    codec.knobs = {{.name = kQuality.name, .help = kQuality.help, .sweep = kJpegSweep}};
    return codec;
  }();
  Sweep sweep = sweep_of(kJpeg, options);
  for (Settings& run : sweep) {
    const std::optional<int> quality = run.quality;
    run = shared;
    run.quality = quality;
  }
  return sweep;
}

OptionList jpeg_options() { return {&kEffort, &kSubsampling, &kHuffman, &kProgressive}; }

void refuse_unused(const Options& options, std::span<const study::Codec* const> codecs) {
  constexpr std::string_view kContext = "these codecs, none of which has it";
  if (std::ranges::count(codecs, nullptr) == 0) options.refuse(jpeg_options(), kContext);
  for (const Option& option : sweep_options()) {
    const auto has_it = [&](const study::Codec* codec) {
      return codec ? std::ranges::count(codec->knobs, option.name, &study::Knob::name) > 0
                   : option.name == kQuality.name;
    };
    if (std::ranges::none_of(codecs, has_it)) options.refuse({&option}, kContext);
  }
}

}  // namespace

OptionList comparison_options() {
  OptionList sweeps;
  for (const Option& option : sweep_options()) sweeps.push_back(&option);
  return join({{&kCodecs}, sweeps, jpeg_options(), load_options(), {&kMetrics}});
}

ComparisonSettings comparison_settings(const Options& options, const ImageLimits& limits) {
  const std::vector<const study::Codec*> codecs = chosen_codecs(options);
  refuse_unused(options, codecs);
  ComparisonSettings settings = {settings_from(options, limits), {}};
  // These are lists here, from which each run takes its own.
  settings.shared.quality.reset();
  settings.shared.knobs.clear();
  check_settings(settings.shared);
  size_t runs = 0;
  for (const study::Codec* codec : codecs) {
    settings.sweeps.push_back(codec ? sweep_of(*codec, options)
                                    : jpeg_sweep(options, settings.shared));
    runs += settings.sweeps.back().size();
  }
  if (runs > kMostRuns) {
    throw invalid_option("That is " + std::to_string(runs) + " runs, and the most is " +
                         std::to_string(kMostRuns) + ". Give fewer codecs or fewer values.");
  }
  return settings;
}

}  // namespace tessera::api
