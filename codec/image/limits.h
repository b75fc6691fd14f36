#pragma once

#include <cstdint>

namespace tessera {

// What a reader accepts, judged from headers before any pixel is allocated.
struct ImageLimits {
  uint64_t max_pixels = 256'000'000;
  uint64_t max_side = 65'500;
  int max_scans = 100;  // each scan of a progressive JPEG is a pass over the whole image

  bool operator==(const ImageLimits&) const = default;
};

// Throws kTooLarge over a limit, and kUnprocessable for an empty image.
void check_dimensions(uint64_t width, uint64_t height, const ImageLimits& limits);

}  // namespace tessera
