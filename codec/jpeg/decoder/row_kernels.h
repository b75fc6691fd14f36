#pragma once

#include <cstddef>
#include <cstdint>

namespace tessera::jpeg {

// Inputs of both kernels may be read up to 64 bytes past their end.

// What is added before each division by 16. Alternating it keeps the rounding unbiased.
struct UpsampleBias {
  int16_t even = 0;
  int16_t odd = 0;
};

// Doubles a row's width with the triangle filter, weighting `near` 3 to 1 against `far`. Both rows
// repeat their edge samples at -1 and `width`. `out` may be written up to 64 bytes past its end.
void upsample_row(const uint8_t* near, const uint8_t* far, size_t width, UpsampleBias bias,
                  uint8_t* out);

// JFIF's conversion in libjpeg's 16-bit fixed point.
void ycbcr_to_rgb(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr, size_t width,
                  uint8_t* rgb);

// The same in plain code: the references for tests, and the path of machines without SIMD.
void plain_upsample_row(const uint8_t* near, const uint8_t* far, size_t width, UpsampleBias bias,
                        uint8_t* out);
void plain_ycbcr_to_rgb(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr, size_t width,
                        uint8_t* rgb);

}  // namespace tessera::jpeg
