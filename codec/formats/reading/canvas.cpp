#include "codec/formats/reading/canvas.h"

#include <algorithm>
#include <cstring>

namespace tessera::formats {
namespace {

using Colour = std::array<uint8_t, 3>;

int channels_for(PixelLayout layout, Colour background) {
  const bool neutral = background[0] == background[1] && background[1] == background[2];
  return layout.grey && neutral ? 1 : layout.channels();
}

// Returns whether every pixel was opaque.
template <int kChannels>
bool flatten(const uint8_t* in, int count, PixelLayout layout, Colour background, uint8_t* out,
             int step) {
  const int next = layout.grey ? 0 : 1;
  bool opaque = true;
  for (int x = 0; x < count; ++x, in += layout.samples, out += step * kChannels) {
    const int alpha = layout.alpha == Alpha::kNone ? 255 : in[layout.samples - 1];
    if (alpha == 255) {
      for (int c = 0; c < kChannels; ++c) out[c] = in[c * next];
      continue;
    }
    opaque = false;
    const int weight = layout.alpha == Alpha::kPremultiplied ? 255 : alpha;
    for (int c = 0; c < kChannels; ++c) {
      out[c] = std::min((in[c * next] * weight + background[c] * (255 - alpha) + 127) / 255, 255);
    }
  }
  return opaque;
}

}  // namespace

Canvas::Canvas(Size size, PixelLayout layout, const ReadOptions& options)
    : layout_(layout),
      background_(options.background),
      image_(size, channels_for(layout, options.background)) {
  if (options.salvage) fill_with_background();
}

void Canvas::put(const uint8_t* samples, int count, int left, int y, int step) {
  uint8_t* out = image_.row(y) + left * image_.channels();
  if (layout_.samples == image_.channels() && layout_.alpha == Alpha::kNone && step == 1) {
    std::memcpy(out, samples, count * image_.channels());
    return;
  }
  const auto convert = image_.channels() == 1 ? flatten<1> : flatten<3>;
  if (!convert(samples, count, layout_, background_, out, step)) saw_transparency_ = true;
}

void Canvas::finish(Photo& photo) {
  photo.pixels = std::move(image_);
  if (!saw_transparency_) return;
  photo.warnings.push_back({"alpha_flattened",
                            "JPEG has no transparency, so the image was laid on the background "
                            "colour. Set background=RRGGBB to choose it."});
}

void Canvas::fill_with_background() {
  uint8_t* first = image_.row(0);
  for (size_t i = 0; i < image_.row_bytes(); ++i) first[i] = background_[i % image_.channels()];
  for (int y = 1; y < image_.height(); ++y) std::memcpy(image_.row(y), first, image_.row_bytes());
}

}  // namespace tessera::formats
