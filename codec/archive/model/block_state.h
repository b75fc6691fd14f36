#pragma once

#include "codec/archive/model/plain_kernels.h"

// What the model remembers of a block. A coefficient's place is 8v + u, where u is its frequency
// across and v its frequency down. It lies on diagonal u + v, in lane u.
namespace tessera::archive {

inline constexpr int kDiagonals = 15;

// A number for each coefficient, by diagonal modulo 8: diagonals d and d + 8 share no lane.
using Spectrum = std::array<Eight, 8>;

// A number for each row, backwards and padded, so that a diagonal's rows are adjacent.
class ByRow {
 public:
  int16_t& operator[](int v) { return numbers_[14 - v]; }
  const int16_t* along(int diagonal) const { return &numbers_[14 - diagonal]; }

 private:
  std::array<int16_t, 24> numbers_{};
};

// A table of value(u, v) by diagonal, with zeros in the lanes that a diagonal lacks.
template <typename Value>
constexpr std::array<Eight, kDiagonals> by_diagonal(const Value& value) {
  std::array<Eight, kDiagonals> table{};
  for (int v = 0; v < 8; ++v) {
    for (int u = 0; u < 8; ++u) table[u + v][u] = static_cast<int16_t>(value(u, v));
  }
  return table;
}

inline constexpr auto kLanesOf = by_diagonal([](int, int) { return -1; });

struct Quantiser {
  Spectrum steps{};
  Spectrum inverses{};  // in 32768ths
  Spectrum by_place{};  // the steps again, row by row
};

// The sums of a least-squares fit of a block's detail to an earlier component's.
struct Fit {
  int64_t product = 0;
  int64_t square = 0;

  // In 256ths.
  int slope() const {
    return static_cast<int>(std::clamp<int64_t>(256 * product / (square + 4096), -1023, 1023));
  }
};

struct Surface {
  Spectrum values{};  // dequantised, times 16
  Spectrum detail{};  // the values, less what the blocks above and to the left imply
  // By frequency, times 4: the samples along a side, and their slope outwards.
  Eight bottom{};
  Eight bottom_slopes{};
  ByRow right;
  ByRow right_slopes;
};

// A miss is the distance from a coefficient to its prediction, in eighths of a step.
inline constexpr int kMostMiss = 1023;

struct Misses {
  // A Spectrum, and then 16 totals: the block's, those of diagonals 1 to 14, and its extent.
  std::array<Eight, 10> rows;

  static constexpr int kBlock = 0;
  static constexpr int kExtent = 15;
  int16_t& total(int index) { return rows[8 + index / 8][index % 8]; }
  int16_t total(int index) const { return rows[8 + index / 8][index % 8]; }
};

struct BlockState {
  Misses misses;
  Misses average;  // of this block's misses and earlier ones nearby, in 64ths of a step
  Surface surface;
  Eight column_misses{};
  ByRow row_misses;
  std::array<Fit, 2> fits{};
};

// The same part of the picture in a component that is already coded.
struct Guide {
  const Spectrum* detail;
  const BlockState* block;  // the first of those that it covers
};

// No pointer is null: another neighbour, or else a blank block, stands in for a missing one.
struct Neighbours {
  const BlockState* above;
  const BlockState* left;
  const BlockState* above_left;
  const BlockState* above_right;
  bool has_above;
  bool has_left;
  std::array<Guide, 2> guides;  // the first component, and the one before this
};

}  // namespace tessera::archive
