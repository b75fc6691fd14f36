#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

// The row-by-row index of each position in zigzag order (T.81 figure A.6).
inline constexpr std::array<uint8_t, 64> kZigzag = {
    0,  1,  8,  16, 9,  2,  3,  10, 17, 24, 32, 25, 18, 11, 4,  5,  12, 19, 26, 33, 40, 48,
    41, 34, 27, 20, 13, 6,  7,  14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23,
    30, 37, 44, 51, 58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63};

// The inverse of kZigzag.
inline constexpr std::array<uint8_t, 64> kZigzagPosition = [] {
  std::array<uint8_t, 64> positions{};
  for (uint8_t position = 0; position < 64; ++position) positions[kZigzag[position]] = position;
  return positions;
}();

// T.81 tables K.1 and K.2.
// clang-format off
inline constexpr QuantTable kAnnexKLuma = {
    16, 11, 10, 16, 24,  40,  51,  61,
    12, 12, 14, 19, 26,  58,  60,  55,
    14, 13, 16, 24, 40,  57,  69,  56,
    14, 17, 22, 29, 51,  87,  80,  62,
    18, 22, 37, 56, 68,  109, 103, 77,
    24, 35, 55, 64, 81,  104, 113, 92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103, 99};
inline constexpr QuantTable kAnnexKChroma = {
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99};
// clang-format on

// An Annex K table on libjpeg's scale of 1 to 100, which a fraction refines.
inline QuantTable scaled_table(const QuantTable& base, double quality) {
  const bool whole = quality == std::floor(quality);
  const double exact_percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
  const double percent = whole ? std::floor(exact_percent) : exact_percent;
  QuantTable steps{};
  for (int i = 0; i < 64; ++i) steps[i] = std::clamp((base[i] * percent + 50) / 100, 1.0, 255.0);
  return steps;
}

}  // namespace tessera::jpeg
