#include "codec/formats/picture/geometry.h"

#include <algorithm>
#include <cmath>

#include "codec/image/moves.h"

namespace tessera::formats {

Geometry Geometry::upright(const PhotoInfo& info, Size bounds, Fit fit) {
  return {info.size, info.orientation, Orientation::kUpright,
          plan_resize(oriented_size(info.size, info.orientation), bounds, fit)};
}

Geometry Geometry::as_stored(const PhotoInfo& info) {
  return {info.size, Orientation::kUpright, info.orientation, {info.size, {}}};
}

Geometry Geometry::only_stated() const {
  return {stored, Orientation::kUpright, combined(applied, remaining), {stored, {}}};
}

double Geometry::scale() const {
  if (!resized()) return 1;
  const Size full = oriented_size(stored, applied);
  return std::min(1.0, std::max(plan.size.width / (full.width * plan.source.width),
                                plan.size.height / (full.height * plan.source.height)));
}

std::optional<ResizePlan> Geometry::stored_plan() const {
  if (!resized() && !cropped()) return {};
  const Orientation back = inverse(applied);
  return ResizePlan{oriented_size(plan.size, back), oriented_region(plan.source, back),
                    oriented_region(plan.within, back)};
}

Geometry Geometry::for_companion(Size companion) const {
  const Size full = oriented_size(stored, applied);
  const auto scaled = [](int side, int to, int from) {
    return std::max(1, static_cast<int>(std::lround(static_cast<double>(side) * to / from)));
  };
  const Size turned_companion = oriented_size(companion, applied);
  const Size size = {scaled(turned_companion.width, plan.size.width, full.width),
                     scaled(turned_companion.height, plan.size.height, full.height)};
  return {companion, applied, remaining, {size, plan.source, plan.within}};
}

}  // namespace tessera::formats
