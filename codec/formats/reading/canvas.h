#pragma once

#include <atomic>

#include "codec/formats/reading/photo.h"

namespace tessera::formats {

enum class Alpha { kNone, kStraight, kPremultiplied };

// Interleaved samples as a decoder gives them: grey or RGB first, and any alpha last.
struct PixelLayout {
  int samples = 3;
  bool grey = false;
  Alpha alpha = Alpha::kNone;

  // Of the flattened image, at most: transparent grey needs colour on a coloured background.
  int channels() const { return grey && alpha == Alpha::kNone ? 1 : 3; }
};

// The opaque image that a reader fills, flattening pixels onto the background as they come.
// Threads may put pixels in different places at once.
class Canvas {
 public:
  // When salvaging it starts as the background, and otherwise every pixel must be put.
  Canvas(Size size, PixelLayout layout, const ReadOptions& options);

  // `count` pixels of 8-bit samples, to columns `left`, `left + step` and so on.
  void put(const uint8_t* samples, int count, int left, int y, int step = 1);

  // For an image that may not cover the canvas, whose rest counts as transparent.
  void fill_with_background();
  void note_transparency() { saw_transparency_ = true; }

  // Hands over the pixels, with a warning if any wasn't opaque.
  void finish(Photo& photo);

 private:
  PixelLayout layout_;
  std::array<uint8_t, 3> background_;
  Image image_;
  std::atomic<bool> saw_transparency_ = false;
};

}  // namespace tessera::formats
