#include "codec/formats/reshape.h"

#include <utility>

#include "codec/image/orient_pixels.h"
#include "codec/image/resize_pixels.h"

namespace tessera::formats {
namespace {

// What is left to do to the decoded pixels. Resizing comes first so that there is less to turn.
std::optional<ResizePlan> remaining_resize(const Picture& picture, const Geometry& geometry) {
  const auto plan = geometry.stored_plan();
  if (!plan || picture.shows(*plan)) return {};
  return ResizePlan{plan->size, picture.part.to_own(plan->source),
                    picture.part.to_own(plan->within)};
}

Pixels turn(Pixels pixels, const Geometry& geometry, const Executor& executor) {
  if (!geometry.turned()) return pixels;
  return orient(pixels, geometry.applied, executor);
}

}  // namespace

Pixels reshape(const Picture& picture, const Geometry& geometry, const Executor& executor) {
  const auto plan = remaining_resize(picture, geometry);
  if (!plan) return orient(picture.pixels, geometry.applied, executor);
  return turn(resize(picture.pixels, *plan, executor), geometry, executor);
}

Pixels take_reshaped(Picture& picture, const Geometry& geometry, const Executor& executor) {
  if (const auto plan = remaining_resize(picture, geometry))
    picture.pixels = resize(picture.pixels, *plan, executor);
  return turn(std::exchange(picture.pixels, Pixels()), geometry, executor);
}

}  // namespace tessera::formats
