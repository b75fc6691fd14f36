#pragma once

#include <array>

#include "codec/formats/heif/container.h"
#include "codec/image/image.h"
#include "codec/image/limits.h"

// Images laid over one another on a background (ISO/IEC 23008-12, 6.6.2.2).
namespace tessera::formats::heif {

struct Offset {
  int64_t left = 0;
  int64_t top = 0;
};

// Red, green, blue and straight alpha, on a scale of 65535.
using DeepPixel = std::array<uint16_t, 4>;

// What an "iovl" item says.
struct Overlay {
  DeepPixel fill = {};
  Size size;
  std::vector<Offset> offsets;  // of each layer, from the lowest up
};

Overlay read_overlay(const Item& item, size_t layers, const ImageLimits& limits);

// Puts `above` over `below`.
void lay_over(const DeepPixel& above, DeepPixel& below);

}  // namespace tessera::formats::heif
