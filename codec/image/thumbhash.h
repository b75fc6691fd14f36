#pragma once

#include <array>

#include "codec/image/pixels.h"

namespace tessera {

inline constexpr int kThumbHashSide = 100;

// Both take 8-bit sRGB or grey, with or without alpha.

// Evan Wallace's ThumbHash of a picture of at most kThumbHashSide pixels a side.
Bytes thumbhash(const Pixels& pixels);

// Weighted by alpha, and black if nothing can be seen.
std::array<uint8_t, 3> mean_colour(const Pixels& pixels);

}  // namespace tessera
