#include "codec/formats/geometry.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tessera::formats {
namespace {

// Resizing comes first so that there is less to turn. The region is centred, so only a swap of
// the axes changes it.
Image resize_as_stored(const Photo& photo, const Geometry& geometry, const Executor& executor) {
  Region region = geometry.plan.source;
  if (swaps_axes(geometry.applied)) region = {region.top, region.left, region.height, region.width};
  region = {region.left * photo.covered_width, region.top * photo.covered_height,
            region.width * photo.covered_width, region.height * photo.covered_height};
  const Size size = oriented_size(geometry.plan.size, geometry.applied);
  return resize(photo.pixels, {size, region}, executor);
}

Image turn(Image image, const Geometry& geometry, const Executor& executor) {
  if (!geometry.turned()) return image;
  return orient(image, geometry.applied, executor);
}

}  // namespace

Geometry Geometry::upright(const PhotoInfo& info, Size bounds, Fit fit) {
  return {info.size, info.orientation, Orientation::kUpright,
          plan_resize(oriented_size(info.size, info.orientation), bounds, fit)};
}

Geometry Geometry::as_stored(const PhotoInfo& info) {
  return {info.size, Orientation::kUpright, info.orientation, {info.size, {}}};
}

double Geometry::scale() const {
  if (!resized()) return 1;
  const Size full = oriented_size(stored, applied);
  return std::min(1.0, std::max(plan.size.width / (full.width * plan.source.width),
                                plan.size.height / (full.height * plan.source.height)));
}

Geometry Geometry::for_companion(Size companion) const {
  const Size full = oriented_size(stored, applied);
  const auto scaled = [](int side, int to, int from) {
    return std::max(1, static_cast<int>(std::lround(static_cast<double>(side) * to / from)));
  };
  const Size turned_companion = oriented_size(companion, applied);
  const Size size = {scaled(turned_companion.width, plan.size.width, full.width),
                     scaled(turned_companion.height, plan.size.height, full.height)};
  return {companion, applied, remaining, {size, plan.source}};
}

Image reshape(const Photo& photo, const Geometry& geometry, const Executor& executor) {
  if (!geometry.resized()) return orient(photo.pixels, geometry.applied, executor);
  return turn(resize_as_stored(photo, geometry, executor), geometry, executor);
}

Image take_reshaped(Photo& photo, const Geometry& geometry, const Executor& executor) {
  if (geometry.resized()) photo.pixels = resize_as_stored(photo, geometry, executor);
  return turn(std::exchange(photo.pixels, Image()), geometry, executor);
}

}  // namespace tessera::formats
