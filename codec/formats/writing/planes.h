#pragma once

#include <array>

#include "codec/base/executor.h"
#include "codec/image/pixels.h"

// From interleaved pixels to the planes that the WebP and AV1 encoders take.
namespace tessera::formats {

struct Plane {
  uint8_t* data = nullptr;  // null for a plane that isn't wanted
  size_t stride = 0;
};

// Luma, the two chroma planes and alpha. Samples of over 8 bits take two bytes.
using PlaneSet = std::array<Plane, 4>;

enum class Matrix { kIdentity, kBt601, kBt2020 };

struct PlaneCoding {
  Matrix matrix = Matrix::kBt601;
  int bits = 8;
  bool full_range = true;
  bool halves_across = false;  // the chroma
  bool halves_down = false;
};

// Halved chroma is sited between the pixels, and sharpened by about as much as a decoder's
// interpolation will blur it.
void fill_planes(const Pixels& pixels, const PlaneCoding& coding, const PlaneSet& planes,
                 const Executor& executor);

// How much colour detail halving the chroma would lose, in 8-bit levels. It is judged on a sample
// of blocks, with the worst counting most.
double colour_detail(const Pixels& pixels);

}  // namespace tessera::formats
