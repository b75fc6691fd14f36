#include "codec/formats/reshape.h"

#include <cmath>
#include <utility>

#include "codec/image/moves.h"
#include "codec/image/orient_pixels.h"
#include "codec/image/resize_pixels.h"

namespace tessera::formats {
namespace {

// Along an axis where the region is centred to the nearest pixel, a mirror leaves it where it is.
Region stored_region(const Geometry& geometry) {
  const Region& upright = geometry.plan.source;
  Region region = oriented_region(upright, inverse(geometry.applied));
  const bool swaps = swaps_axes(geometry.applied);
  const double left = swaps ? upright.top : upright.left, top = swaps ? upright.left : upright.top;
  if (std::abs(region.left - left) * geometry.stored.width < 1.001) region.left = left;
  if (std::abs(region.top - top) * geometry.stored.height < 1.001) region.top = top;
  return region;
}

// Resizing comes first so that there is less to turn.
Pixels resize_as_stored(const Picture& picture, const Geometry& geometry,
                        const Executor& executor) {
  Region region = stored_region(geometry);
  region = {region.left * picture.covered_width, region.top * picture.covered_height,
            region.width * picture.covered_width, region.height * picture.covered_height};
  const Size size = oriented_size(geometry.plan.size, geometry.applied);
  return resize(picture.pixels, {size, region}, executor);
}

Pixels turn(Pixels pixels, const Geometry& geometry, const Executor& executor) {
  if (!geometry.turned()) return pixels;
  return orient(pixels, geometry.applied, executor);
}

}  // namespace

Pixels reshape(const Picture& picture, const Geometry& geometry, const Executor& executor) {
  if (!geometry.resized()) return orient(picture.pixels, geometry.applied, executor);
  return turn(resize_as_stored(picture, geometry, executor), geometry, executor);
}

Pixels take_reshaped(Picture& picture, const Geometry& geometry, const Executor& executor) {
  if (geometry.resized()) picture.pixels = resize_as_stored(picture, geometry, executor);
  return turn(std::exchange(picture.pixels, Pixels()), geometry, executor);
}

}  // namespace tessera::formats
