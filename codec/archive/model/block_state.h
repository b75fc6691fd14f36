#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

// What the model remembers of a block. A coefficient's place is 8v + u, where u is its frequency
// across and v its frequency down.
namespace tessera::archive {

// A miss is the distance from a coefficient to its prediction, in eighths of a step. After the 64
// coefficients' come their sum, the sums of diagonals 1 to 14, and the block's extent.
inline constexpr int kMissSums = 64;
inline constexpr int kMissExtent = 79;
inline constexpr int kMostMiss = 1023;
using Misses = std::array<uint16_t, 80>;

// Dequantised coefficients, times four.
using Spectrum = std::array<int16_t, 64>;

constexpr int16_t saturate(int64_t value) {
  return static_cast<int16_t>(std::clamp<int64_t>(value, -INT16_MAX, INT16_MAX));
}

// One frequency of the samples along a side of a block.
struct Edge {
  int32_t value = 0;
  int32_t slope = 0;  // outwards
};

// The sums of a least-squares fit of a block's detail to an earlier component's.
struct Fit {
  int64_t product = 0;
  int64_t square = 0;

  // In 256ths.
  int slope() const {
    return static_cast<int>(std::clamp<int64_t>(256 * product / (square + 4096), -1024, 1024));
  }
};

struct Surface {
  Spectrum values{};
  Spectrum detail{};  // the values, less what the blocks above and to the left imply
  std::array<Edge, 8> bottom{};
  std::array<Edge, 8> right{};
};

struct BlockState {
  Misses misses{};
  Misses average{};  // of this block's misses and earlier ones nearby, in 64ths of a step
  Surface surface;
  std::array<uint16_t, 8> column_misses{};
  std::array<uint16_t, 8> row_misses{};
  std::array<Fit, 2> fits{};
};

// Builds a Surface from high frequencies to low, and says meanwhile what the remaining coefficients
// would have to be for the samples to run smoothly into the neighbours'.
class SurfaceBuilder {
 public:
  // A neighbour may be null.
  SurfaceBuilder(const Surface* above, const Surface* left, Surface& surface)
      : above_(above), left_(left), surface_(surface) {
    surface.values = {};
    surface.detail = {};
  }

  struct Join {
    int gap = 0;
    int outer_slope = 0;
    int inner_slope = 0;

    int estimate() const { return gap + ((outer_slope - inner_slope) >> 2); }
  };

  Join top(int u) const {
    return above_ != nullptr ? join(above_->bottom[u], columns_[u]) : Join{};
  }
  Join side(int v) const { return left_ != nullptr ? join(left_->right[v], rows_[v]) : Join{}; }

  int dc_estimate() const {
    return (top(0).estimate() + side(0).estimate()) >> (above_ != nullptr && left_ != nullptr);
  }

  void add(int u, int v, int16_t value) {
    int implied = 0;
    if (u == 0 && v == 0) {
      implied = dc_estimate();
    } else if (u == 0 || v == 0) {
      implied = 3 * (v == 0 ? top(u) : side(v)).estimate() >> 2;
    }
    surface_.values[8 * v + u] = value;
    surface_.detail[8 * v + u] = saturate(value - implied);
    for (int i = 0; i < 4; ++i) columns_[u][i] += value * kBasis[v][i];
    for (int i = 0; i < 4; ++i) rows_[v][i] += value * kBasis[u][i];
  }

  void finish() {
    for (int i = 0; i < 8; ++i) {
      surface_.bottom[i] = {columns_[i][2] >> 8, columns_[i][3] >> 8};
      surface_.right[i] = {rows_[i][2] >> 8, rows_[i][3] >> 8};
    }
  }

 private:
  // The value and slope at the first sample, and then at the last, in 256ths.
  using Ends = std::array<int32_t, 4>;
  static constexpr std::array<Ends, 8> kBasis = {{{256, 0, 256, 0},
                                                  {355, 54, -355, -54},
                                                  {334, 196, 334, 196},
                                                  {301, 372, -301, -372},
                                                  {256, 512, 256, 512},
                                                  {201, 556, -201, -556},
                                                  {139, 473, 139, 473},
                                                  {71, 272, -71, -272}}};

  static Join join(const Edge& outer, const Ends& inner) {
    return {outer.value - (inner[0] >> 8), outer.slope, inner[1] >> 8};
  }

  const Surface* above_;
  const Surface* left_;
  Surface& surface_;
  std::array<Ends, 8> columns_{};
  std::array<Ends, 8> rows_{};
};

}  // namespace tessera::archive
