#include "codec/study/transforms/basis.h"

#include <charconv>
#include <cmath>
#include <numbers>

namespace tessera::study {

double dct_entry(int n, int u, int x) {
  return std::sqrt((u == 0 ? 1.0 : 2.0) / n) *
         std::cos(std::numbers::pi * (2 * x + 1) * u / (2 * n));
}

Matrix8 dct_matrix() {
  Matrix8 matrix;
  for (int i = 0; i < 64; ++i) matrix[i] = dct_entry(8, i / 8, i % 8);
  return matrix;
}

bool is_valid(const IntegerDct& integers) {
  const auto [a, b, c, d, e, f, g] = integers;
  return a > b && b > c && c > d && d > 0 && a > e && e > f && f > 0 && a > g && g > 0 &&
         int64_t{a} * (b - c) == int64_t{d} * (b + c);
}

Matrix8 integer_dct_matrix(const IntegerDct& integers) {
  const auto [a, b, c, d, e, f, g] = integers;
  // What stands for cos(k pi / 16). Only row 0 has k = 0, and no entry has k = 8.
  const std::array<int, 8> magnitudes = {g, a, e, b, g, c, f, d};
  Matrix8 matrix;
  for (int u = 0; u < 8; ++u) {
    double squares = 0;
    for (int x = 0; x < 8; ++x) {
      const int k = (2 * x + 1) * u % 16;
      const double entry = std::copysign(magnitudes[k < 8 ? k : 16 - k], dct_entry(8, u, x));
      matrix[8 * u + x] = entry;
      squares += entry * entry;
    }
    for (int x = 0; x < 8; ++x) matrix[8 * u + x] /= std::sqrt(squares);
  }
  return matrix;
}

std::optional<BlockTransform> BlockTransform::parse(std::string_view text) {
  if (text == "matrix") return BlockTransform{Method::kMatrix};
  if (text == "fft") return BlockTransform{Method::kFft};
  if (!text.starts_with("int")) return std::nullopt;
  BlockTransform transform = {Method::kInteger};
  if (text == "int") return transform;
  const char* next = text.data() + 3;
  const char* const end = text.data() + text.size();
  char separator = ':';
  for (uint16_t& integer : transform.integers) {
    if (next == end || *next != separator) return std::nullopt;
    const auto result = std::from_chars(next + 1, end, integer);
    if (result.ec != std::errc()) return std::nullopt;
    next = result.ptr;
    separator = ',';
  }
  if (next != end || !is_valid(transform.integers)) return std::nullopt;
  return transform;
}

std::string BlockTransform::name() const {
  if (method != Method::kInteger) return method == Method::kFft ? "fft" : "matrix";
  std::string text = "int:";
  for (const uint16_t integer : integers) text += std::to_string(integer) + ',';
  text.pop_back();
  return text;
}

Matrix8 BlockTransform::matrix() const {
  return method == Method::kInteger ? integer_dct_matrix(integers) : dct_matrix();
}

}  // namespace tessera::study
