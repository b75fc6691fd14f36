#include "codec/pipeline/placeholder.h"

#include "codec/formats/convert.h"
#include "codec/formats/convert_colour.h"
#include "codec/image/resize_pixels.h"
#include "codec/image/thumbhash.h"

namespace tessera {
namespace {

// A placeholder has no profile, and a page shows it as sRGB.
constexpr formats::ColourPlan kToSrgb = {OutputColour::kSrgb};

}  // namespace

Placeholder placeholder_of(const formats::Picture& picture, const Executor& executor) {
  formats::Picture small;
  small.pixels = resize(
      picture.pixels,
      plan_resize(picture.pixels.size(), {kThumbHashSide, kThumbHashSide}, Fit::kInside), executor);
  small.hdr = picture.hdr;
  small.metadata.icc = picture.metadata.icc;
  formats::convert_colour(small, kToSrgb, executor);
  formats::convert(small, {.most_bits = 8, .keeps_hdr = false}, executor);
  return {thumbhash(small.pixels), mean_colour(small.pixels)};
}

size_t placeholder_memory(Size size, SampleFormat format, size_t threads) {
  return resize_memory(size, format, threads) + kToSrgb.working_bytes() + (size_t{1} << 20);
}

}  // namespace tessera
