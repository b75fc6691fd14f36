#include <algorithm>
#include <cmath>
#include "codec/pipeline/auto_codec.h"
#include "codec/pipeline/writer_table.h"
#include "codec/plan/framing.h"
#include "codec/search/metric.h"

namespace tessera {
namespace {

void check_ranges(const Settings& settings) {
  if (settings.quality && (*settings.quality < 1 || *settings.quality > 100)) {
    throw invalid_option("`quality` must be from 1 to 100.");
  }
  if (settings.width < 0 || settings.height < 0)
    throw invalid_option("`width` and `height` can't be negative.");
  check_framing(settings);
  for (const search::Metric& metric : search::all_metrics()) {
    if (std::isfinite((settings.*metric.floor).value_or(0))) continue;
    throw invalid_option("`" + std::string(metric.setting) + "` must be a finite number.");
  }
}

void check_for(const writers::Writer& writer, const Settings& settings) {
  SettingNames foreign = codec_setting_names(settings);
  std::erase_if(foreign,
                [&](std::string_view name) { return std::ranges::count(writer.takes, name) > 0; });
  refuse_settings(settings, foreign, "`codec = " + settings.codec + "`");
  if (writer.check_settings) writer.check_settings(settings);
}

}  // namespace

void check_settings(const Settings& settings) {
  check_ranges(settings);
  if (settings.codec == kAutoCodec) {
    refuse_settings(settings, {"lossless"}, "`codec = auto`, since it differs from codec to codec");
  } else if (!settings.preferred_codecs.empty()) {
    throw invalid_option("`preferred_codecs` needs `codec = auto`.");
  }
  for (const std::string& codec : possible_codecs(settings))
    check_for(writer_named(codec), settings);
  if (settings.quality)
    refuse_settings(settings, target_setting_names(), "`quality`, since it searches for one");
}

}  // namespace tessera
