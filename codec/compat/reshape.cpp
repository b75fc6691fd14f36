#include <utility>

#include "codec/formats/geometry.h"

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

Image reshape(const Photo& photo, const Geometry& geometry, const Executor& executor) {
  if (!geometry.resized()) return orient(photo.pixels, geometry.applied, executor);
  return turn(resize_as_stored(photo, geometry, executor), geometry, executor);
}

Image take_reshaped(Photo& photo, const Geometry& geometry, const Executor& executor) {
  if (geometry.resized()) photo.pixels = resize_as_stored(photo, geometry, executor);
  return turn(std::exchange(photo.pixels, Image()), geometry, executor);
}

}  // namespace tessera::formats
