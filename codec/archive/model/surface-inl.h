// Follows the samples along a block's sides, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_SURFACE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_SURFACE_INL_H
#undef TESSERA_ARCHIVE_SURFACE_INL_H
#else
#define TESSERA_ARCHIVE_SURFACE_INL_H
#endif

#include "codec/archive/model/block_state.h"
#include "codec/archive/model/kernels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

// For each frequency, in 8192ths: the value of its cosine at the first sample, and its
// slope there. At the last sample, those of odd frequencies change sign.
inline constexpr Table<int, 2, 8> kEnds = {{{8192, 11360, 10688, 9632, 8192, 6432, 4448, 2272},
                                            {0, 1728, 6272, 11904, 16384, 17792, 15136, 8704}}};

// `end` counts the first value, the first slope, the last value and the last slope.
constexpr int end_share(int end, int frequency) {
  return kEnds[end % 2][frequency] * (end >= 2 && frequency % 2 == 1 ? -1 : 1);
}

template <bool kOfRows>
inline constexpr auto kEndShares = [] {
  std::array<std::array<Eight, kDiagonals>, 4> shares{};
  for (int end = 0; end < 4; ++end) {
    shares[end] = by_diagonal([&](int u, int v) { return end_share(end, kOfRows ? u : v); });
  }
  return shares;
}();

inline constexpr auto kTopRow = by_diagonal([](int u, int v) { return -(v == 0 && u > 0); });
inline constexpr auto kLeftColumn = by_diagonal([](int u, int v) { return -(u == 0 && v > 0); });

// How a block so far meets a neighbour, by frequency along their common side.
struct Join {
  Lanes gap;
  Lanes outer_slope;
  Lanes inner_slope;
};

HWY_INLINE Lanes closing(const Join& join) {
  return join.gap + shift_right<2>(join.outer_slope - join.inner_slope);
}

// Builds a Surface from its last diagonal to its first, and says meanwhile what the remaining
// coefficients would have to be for the samples to run smoothly into the neighbours'.
class SurfaceBuilder {
 public:
  // A neighbour may be null.
  SurfaceBuilder(const Surface* above, const Surface* left, Surface& surface)
      : above_(above), left_(left), surface_(surface) {
    clear(surface.values);
    clear(surface.detail);
    surface.right = surface.right_slopes = {};
    columns_.fill(splat(0));
    rows_.fill(splat(0));
  }

  Join top() const {
    if (above_ == nullptr) return {splat(0), splat(0), splat(0)};
    return {load(above_->bottom) - columns_[0], load(above_->bottom_slopes), columns_[1]};
  }

  Join side(int diagonal) const {
    if (left_ == nullptr) return {splat(0), splat(0), splat(0)};
    return {load(left_->right.along(diagonal)) - rows_[0],
            load(left_->right_slopes.along(diagonal)), rows_[1]};
  }

  // The DC that the joins imply, times 16. For any other diagonal it is zero.
  Lanes origin(int diagonal) const {
    if (diagonal > 0) return splat(0);
    const Lanes sum = shift_left<1>(closing(top()) + closing(side(0))) & load(kLanesOf[0]);
    return above_ != nullptr && left_ != nullptr ? sum : sum + sum;
  }

  // `values` has zeros outside the diagonal. Returns their detail.
  Lanes add(int diagonal, Lanes values) {
    const Lanes edges = (closing(top()) & load(kTopRow[diagonal])) +
                        (closing(side(diagonal)) & load(kLeftColumn[diagonal]));
    const Lanes detail = values - edges * splat(3) - origin(diagonal);
    const int row = diagonal % 8;
    store(load(surface_.values[row]) + values, surface_.values[row]);
    store(load(surface_.detail[row]) + detail, surface_.detail[row]);
#pragma GCC unroll 4
    for (int end = 0; end < 4; ++end) {
      columns_[end] = columns_[end] + multiply(values, load(kEndShares<false>[end][diagonal]));
      rows_[end] = rows_[end] + multiply(values, load(kEndShares<true>[end][diagonal]));
    }
    if (diagonal < 8) {
      surface_.right[diagonal] = first(rows_[2]);
      surface_.right_slopes[diagonal] = first(rows_[3]);
    }
#pragma GCC unroll 4
    for (int end = 0; end < 4; ++end) rows_[end] = from_lane_after(rows_[end]);
    return detail;
  }

  void finish() {
    store(columns_[2], surface_.bottom);
    store(columns_[3], surface_.bottom_slopes);
  }

 private:
  const Surface* above_;
  const Surface* left_;
  Surface& surface_;
  std::array<Lanes, 4> columns_;
  std::array<Lanes, 4> rows_;  // each moves one lane with every diagonal
};

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
