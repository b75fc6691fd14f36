#include "codec/plan/given_settings.h"

#include <algorithm>
#include "codec/base/error.h"
#include "codec/search/metric.h"
#include "codec/study/codec.h"

namespace tessera {
namespace {

struct Setting {
  std::string_view name;
  bool (*is_given)(const Settings& settings);
};

// Whether an optional member is set, or another is true or not zero.
template <auto kMember>
bool given(const Settings& settings) {
  return static_cast<bool>(settings.*kMember);
}

template <auto kMember>
bool changed(const Settings& settings) {
  return settings.*kMember != Settings().*kMember;
}

// Floors and knobs have tables of their own.
constexpr std::array kSettings = {
    Setting{"quality", given<&Settings::quality>},
    Setting{"effort", given<&Settings::effort>},
    Setting{"subsampling", given<&Settings::subsampling>},
    Setting{"huffman", given<&Settings::huffman>},
    Setting{"progressive", given<&Settings::progressive>},
    Setting{"max_bytes", given<&Settings::max_bytes>},
    Setting{"lossless", given<&Settings::lossless>},
    Setting{"width", given<&Settings::width>},
    Setting{"height", given<&Settings::height>},
    Setting{"crop", given<&Settings::crop>},
    Setting{"metadata", given<&Settings::metadata>},
    Setting{"salvage", given<&Settings::salvage>},
    Setting{"rotate", given<&Settings::rotate>},
    Setting{"flip", changed<&Settings::flip>},
    Setting{"orientation", given<&Settings::orientation>},
    Setting{"placeholder", given<&Settings::placeholder>},
    Setting{"fit", changed<&Settings::fit>},
    Setting{"background", changed<&Settings::background>},
    Setting{"hdr", changed<&Settings::hdr>},
    Setting{"colour", changed<&Settings::colour>},
};

bool is_given(const Settings& settings, std::string_view name) {
  for (const Setting& setting : kSettings) {
    if (setting.name == name) return setting.is_given(settings);
  }
  for (const search::Metric& metric : search::all_metrics()) {
    if (metric.setting == name) return (settings.*metric.floor).has_value();
  }
  return settings.knobs.contains(name);
}

}  // namespace

SettingNames codec_setting_names(const Settings& settings) {
  SettingNames names = {"quality", "effort", "subsampling", "huffman", "progressive"};
  for (const std::string_view name : target_setting_names()) names.push_back(name);
  for (const study::Codec& codec : study::codecs()) {
    for (const study::Knob& knob : codec.knobs) names.push_back(knob.name);
  }
  for (const auto& knob : settings.knobs)
    names.emplace_back(knob.first);  // even one that no codec has
  names.emplace_back("lossless");
  return names;
}

SettingNames target_setting_names() {
  SettingNames names = {"max_bytes"};
  for (const search::Metric& metric : search::all_metrics()) names.push_back(metric.setting);
  return names;
}

void refuse_settings(const Settings& settings, const SettingNames& names,
                     std::string_view context) {
  for (const std::string_view name : names) {
    if (!is_given(settings, name)) continue;
    throw invalid_option("`" + std::string(name) + "` can't be used with " + std::string(context) +
                         ". Leave one of them out.");
  }
}

}  // namespace tessera
