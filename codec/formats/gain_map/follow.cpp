#include "codec/formats/gain_map/follow.h"

#include <algorithm>
#include <cmath>

namespace tessera::formats::gain_map {

Size decoded_size(const PhotoInfo& info, const DecodeSettings& settings) {
  const std::optional<GainMapInfo>& map = info.gain_map;
  const Conversion& conversion = settings.conversion;
  if (!map || map->size.pixels() == 0) return {};
  // Once HDR samples have been tone-mapped, their map no longer fits them.
  if (!(map->makes_sdr ? conversion.keeps_hdr : conversion.keeps_gain_map)) return {};
  if (!settings.resize) return map->size;
  const auto reduced = [](int side, int to, double from) {
    const double exact = static_cast<double>(side) * to / from;
    return static_cast<int>(std::clamp<double>(std::round(exact), 1, side));
  };
  const ResizePlan& plan = *settings.resize;
  return {reduced(map->size.width, plan.size.width, info.size.width * plan.source.width),
          reduced(map->size.height, plan.size.height, info.size.height * plan.source.height)};
}

std::optional<Image> follow(ImageView samples, const PhotoInfo& info, const Geometry& geometry,
                            const Executor& executor) {
  Geometry own = geometry.for_companion(info.gain_map ? info.gain_map->size : samples.size());
  own.stored = samples.size();
  const auto plan = own.stored_plan();
  if (!plan) {
    if (!own.turned()) return {};
    return orient(samples, own.applied, executor);
  }
  Image resized = resize(samples, *plan, executor);
  if (!own.turned()) return resized;
  return orient(resized, own.applied, executor);
}

MapShape shape_in_result(const PhotoInfo& info, const Geometry& geometry) {
  if (!info.gain_map || info.gain_map->size.pixels() == 0) return {};
  const MapShape followed = {geometry.for_companion(info.gain_map->size).plan.size,
                             info.gain_map->channels};
  const MapShape remade = {geometry.plan.size, 3};
  return info.gain_map->makes_sdr && remade.bytes() > followed.bytes() ? remade : followed;
}

}  // namespace tessera::formats::gain_map
