#include "codec/formats/gain_map/follow.h"

namespace tessera::formats::gain_map {
std::optional<Image> follow(ImageView samples, const Geometry& geometry, const Executor& executor) {
  const Geometry own = geometry.for_companion(samples.size());
  const auto plan = own.stored_plan();
  if (!plan) {
    if (!own.turned()) return {};
    return orient(samples, own.applied, executor);
  }
  Image resized = resize(samples, *plan, executor);
  if (!own.turned()) return resized;
  return orient(resized, own.applied, executor);
}

size_t follow_memory(const GainMapInfo& info, const Geometry& geometry, size_t threads) {
  const Geometry own = geometry.for_companion(info.size);
  const bool resizes = own.resized() || own.cropped();
  const size_t copies = (resizes ? 1 : 0) + (own.turned() ? 1 : 0);
  return copies * own.plan.size.pixels() * info.channels +
         (resizes ? resize_memory(info.size, threads) : 0);
}

}  // namespace tessera::formats::gain_map
