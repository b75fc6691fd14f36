#pragma once

#include "codec/formats/colour/colour_space.h"
#include "codec/image/image.h"

namespace tessera::formats {

// A video decoder's picture. Samples of over 8 bits take two bytes.
struct Planes {
  std::array<const uint8_t*, 3> data{};
  std::array<ptrdiff_t, 3> stride{};
  Size size;
  int bits = 8;
  int chroma = 0;  // 0 for none, then 4:2:0, 4:2:2 and 4:4:4
};

// Makes RGB rows from planes, interpolating chroma that is sited between the pixels.
class YcbcrRows {
 public:
  // Throws kUnsupported for a matrix that isn't linear.
  YcbcrRows(const Planes& planes, Cicp space);

  // Each row is valid until the next call. A deep one is on a scale of 65535.
  const uint8_t* narrow(int y);
  const uint16_t* deep(int y);

  // For one of these and a row or two of its user's.
  static size_t memory(int width) { return size_t{48} * width + 8 * kBufferSlack; }

  // For the kernels. Rows of `matrix` are R, G and B from 0 to 1; its columns Y, Cb, Cr and 1.
  struct Work {
    Planes planes;
    std::array<std::array<float, 4>, 3> matrix{};
    std::array<Buffer<float>, 3> rows;
    Buffer<float> half_row;
    Buffer<uint16_t> copies;
    Buffer<uint16_t> rgb;
  };

 private:
  Work work_;
};

}  // namespace tessera::formats
