#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tessera::study {

using Matrix8 = std::array<double, 64>;  // row by row

// C[u][x] of the orthonormal DCT-II of length n.
double dct_entry(int n, int u, int x);

Matrix8 dct_matrix();

// The integers a to g that stand for the seven magnitudes of the 8-point DCT (Britanak, Yip and
// Rao).
using IntegerDct = std::array<uint16_t, 7>;

// Whether they are in the order of the true magnitudes and give an orthogonal matrix.
bool is_valid(const IntegerDct& integers);

// With its rows normalised.
Matrix8 integer_dct_matrix(const IntegerDct& integers);

// One of the ways to transform an 8x8 block.
struct BlockTransform {
  enum class Method : uint8_t { kMatrix, kFft, kInteger };  // as a stream numbers them

  Method method = Method::kMatrix;
  IntegerDct integers = {15, 12, 8, 3, 3, 1, 1};

  // From "matrix", "fft", "int" or "int:a,b,c,d,e,f,g". Absent for anything else.
  static std::optional<BlockTransform> parse(std::string_view text);

  std::string name() const;
  Matrix8 matrix() const;
};

}  // namespace tessera::study
