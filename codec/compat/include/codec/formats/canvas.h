#pragma once

#include "codec/formats/read_photo.h"
#include "codec/formats/reading/canvas.h"

namespace tessera::formats {

// The opaque image that a reader fills, flattening pixels onto the background as they come.
// Threads may put pixels in different places at once.
class Canvas {
 public:
  // When salvaging it starts as the background, and otherwise every pixel must be put.
  Canvas(Size size, PixelLayout layout, const ReadOptions& options);

  // `count` pixels of 8-bit samples, to columns `left`, `left + step` and so on.
  void put(const uint8_t* samples, int count, int left, int y, int step = 1) {
    canvas_.put(samples, count, left, y, step);
  }

  // For an image that may not cover the canvas, whose rest counts as transparent.
  void fill_with_background() { canvas_.clear(); }
  void note_transparency() { canvas_.note_transparency(); }

  // Hands over the pixels, with a warning if any wasn't opaque.
  void finish(Photo& photo);

 private:
  PictureCanvas canvas_;
};

}  // namespace tessera::formats
