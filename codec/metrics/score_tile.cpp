#include "codec/metrics/score_tile.h"

#include <algorithm>
#include <cmath>

#include "codec/metrics/score_constants.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/metrics/score_tile.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::metrics::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 8>;  // the smallest scale's 24 columns are whole vectors
using Float = hn::Vec<Floats>;
constexpr int kStep = hn::MaxLanes(Floats());

HWY_INLINE Float all(float value) { return hn::Set(Floats(), value); }

// Newton's method for the inverse root needs no division. A third of the exponent starts it.
HWY_INLINE Float cube_root(Float x) {
  const hn::RebindToSigned<Floats> ints;
  const Float bits = hn::ConvertTo(Floats(), hn::BitCast(ints, x));
  Float inverse =
      hn::BitCast(Floats(), hn::ConvertTo(ints, hn::MulAdd(bits, all(-1 / 3.0F), all(1.4199e9F))));
  const Float third = x * all(1 / 3.0F);
#pragma GCC unroll 3
  for (int i = 0; i < 3; ++i) {
    inverse *= hn::NegMulAdd(third * inverse, inverse * inverse, all(4 / 3.0F));
  }
  return x * inverse * inverse;
}

template <int kPlanes, int kSpan>
HWY_INLINE void to_opponents(const float (&linear)[3][kSpan], int x, Float (&planes)[3]) {
  const auto cone = [&](int row) HWY_ATTR {
    Float mixed = all(kConeBias);
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      mixed = hn::MulAdd(hn::LoadU(Floats(), linear[c] + x), all(kCones[row][c]), mixed);
    }
    return cube_root(mixed);
  };
  const Float l = cone(0);
  const Float m = cone(1);
  const Float mean = (l + m) * all(0.5F);
  planes[kY] = mean + all(0.01F - kRootOfConeBias);
  if constexpr (kPlanes > kX) planes[kX] = hn::MulAdd(l - m, all(7), all(0.42F));
  if constexpr (kPlanes > kB) planes[kB] = cone(2) - mean + all(0.55F);
}

// Puts the newest row in `slot` of each window. Only columns from `first` to `end` are the image's.
template <int kScale>
void store_planes(ScoreLevel<kScale>& level, int slot, int first, int end) {
  constexpr int kPlanes = planes_at(kScale);
  constexpr int kOffset = ScoreLevel<kScale>::kMargin - kBlurReach;
  const Floats d;
  for (int x = 0; x < std::min(level.kBlurred, end - kOffset); x += kStep) {
    Float a[3];
    Float c[3];
    to_opponents<kPlanes>(level.linear[0], kOffset + x, a);
    to_opponents<kPlanes>(level.linear[1], kOffset + x, c);
    const Float column = hn::Iota(d, 0) + all(kOffset + x);
    const auto inside = hn::And(column >= all(first), column < all(end));
#pragma GCC unroll 3
    for (int p = 0; p < kPlanes; ++p) {
      hn::Store(hn::IfThenElseZero(inside, a[p] + c[p]), d, level.windows[p].sum[slot] + x);
      hn::Store(hn::IfThenElseZero(inside, a[p] - c[p]), d, level.windows[p].difference[slot] + x);
    }
  }
}

// A window's rows blurred into one, and their squares likewise.
struct BlurredRow {
  alignas(32) float values[ScoreTile::kBlurred];
  alignas(32) float squares[ScoreTile::kBlurred];
};

void blur_down(const float* window, int stride, int oldest, int columns, BlurredRow& out) {
  const Floats d;
  const float* rows[kBlurTaps];
  for (int i = 0; i < kBlurTaps; ++i) rows[i] = window + (oldest + i) % kBlurTaps * stride;
  for (int x = 0; x < columns; x += kStep) {
    Float values = hn::Zero(d);
    Float squares = hn::Zero(d);
#pragma GCC unroll 9
    for (int i = 0; i < kBlurTaps; ++i) {
      const Float value = hn::Load(d, rows[i] + x);
      const Float weighed = value * all(kTaps[i]);
      values += weighed;
      squares = hn::MulAdd(weighed, value, squares);
    }
    hn::Store(values, d, out.values + x);
    hn::Store(squares, d, out.squares + x);
  }
}

HWY_INLINE Float blur_across(const float* from) {
  const Floats d;
  Float sum = hn::LoadU(d, from + kBlurReach) * all(kTaps[kBlurReach]);
#pragma GCC unroll 4
  for (int i = 0; i < kBlurReach; ++i) {
    const Float pair = hn::LoadU(d, from + i) + hn::LoadU(d, from + kBlurTaps - 1 - i);
    sum = hn::MulAdd(pair, all(kTaps[i]), sum);
  }
  return sum;
}

// Adds the errors in the first `columns` of the middle row of a window, whose rows are `stride`
// long.
void add_errors(const float* sums, const float* differences, int stride, int oldest, int columns,
                ErrorSums& totals) {
  const Floats d;
  BlurredRow sum;
  BlurredRow difference;
  const int blurred = (columns + kStep - 1) / kStep * kStep + 2 * kBlurReach;
  blur_down(sums, stride, oldest, blurred, sum);
  blur_down(differences, stride, oldest, blurred, difference);
  const int middle = (oldest + kBlurReach) % kBlurTaps * stride + kBlurReach;
  Float plain[kErrorMaps] = {hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  Float fourth_powers[kErrorMaps] = {hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  for (int x = 0; x < columns; x += kStep) {
    const Float mean = blur_across(sum.values + x);
    const Float shift = blur_across(difference.values + x);
    const Float variance = hn::NegMulAdd(mean, mean, blur_across(sum.squares + x));
    const Float noise = hn::NegMulAdd(shift, shift, blur_across(difference.squares + x));
    const Float lost = noise / hn::MulAdd(variance + noise, all(0.5F), all(kLeastVariance));
    const Float structure = hn::MulAdd(shift * shift, all(1) - lost, lost);

    const Float detail = hn::LoadU(d, sums + middle + x) - mean;
    const Float detail_change = hn::LoadU(d, differences + middle + x) - shift;
    const Float before = hn::Abs(detail + detail_change);  // twice the original's
    const Float edge = (hn::Abs(detail - detail_change) - before) / (before + all(2));

    const auto inside = hn::Iota(d, 0) < all(columns - x);
    const Float maps[kErrorMaps] = {structure, edge, hn::Neg(edge)};
#pragma GCC unroll 3
    for (int map = 0; map < kErrorMaps; ++map) {
      const Float error = hn::IfThenElseZero(inside, hn::ZeroIfNegative(maps[map]));
      plain[map] += error;
      fourth_powers[map] = hn::MulAdd(error * error, error * error, fourth_powers[map]);
    }
  }
  for (int map = 0; map < kErrorMaps; ++map) {
    totals.plain[map] += hn::GetLane(hn::SumOfLanes(d, plain[map]));
    totals.fourth_powers[map] += hn::GetLane(hn::SumOfLanes(d, fourth_powers[map]));
  }
}

// Adds `share` of each pair of a row's first `end` values to `halved`, or starts it with them.
void add_pairs(const float* row, int end, float share, bool starts, float* halved) {
  const Floats d;
  for (int x = 0; 2 * x < end; x += kStep) {
    Float left;
    Float right;
    hn::LoadInterleaved2(d, row + 2 * x, left, right);
    const Float before = starts ? hn::Zero(d) : hn::Load(d, halved + x);
    hn::Store(hn::MulAdd(left + right, all(share), before), d, halved + x);
  }
}

// Takes in the level's `linear`, which holds row `y`, and passes every second one down.
template <int kScale>
void add_row(ScoreLevel<kScale>& level, Size image, int left, int y) {
  const Size size = size_at_scale(image, kScale);
  const int remaining = size.width - (left >> kScale);
  const int end = std::min(level.kSpan, level.kMargin + remaining);
  const bool last = y + 1 == size.height;
  store_planes(level, y % kBlurTaps, left == 0 ? level.kMargin : 0, end);
  // Rows of zeros follow the last, until it has been the middle of the window.
  for (int newest = y; newest <= (last ? y + kBlurReach : y); ++newest) {
    for (int p = 0; p < planes_at(kScale); ++p) {
      auto& window = level.windows[p];
      if (newest > y) {
        std::ranges::fill(window.sum[newest % kBlurTaps], 0.0F);
        std::ranges::fill(window.difference[newest % kBlurTaps], 0.0F);
      }
      if (newest < kBlurReach) continue;
      add_errors(window.sum[0], window.difference[0], level.kBlurred, newest + 1,
                 std::min(level.kWidth, remaining), level.sums[p]);
    }
  }
  if constexpr (kScale + 1 < kScoreScales) {
    const bool starts = y % 2 == 0;
    for (int i = 0; i < 2 * 3; ++i) {
      float* row = level.linear[i / 3][i % 3];
      if (end < level.kSpan) row[end] = row[end - 1];
      add_pairs(row, end, starts && last ? 0.5F : 0.25F, starts,
                level.smaller.linear[i / 3][i % 3]);
    }
    if (!starts || last) add_row(level.smaller, image, left, y / 2);
  }
}

}  // namespace

void add_linear_row(ScoreTile& tile, Size image, int left, int y) { add_row(tile, image, left, y); }

}  // namespace tessera::metrics::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::metrics {
namespace {

void linearise(ImageView image, int y, int left, float (&linear)[3][kScoreTileSpan]) {
  const std::array<float, 256>& light = linear_light_table();
  const int origin = left - kScoreTileMargin;
  const int end = std::min(kScoreTileSpan, image.width - origin);
  const int next_channel = image.channels == 3 ? 1 : 0;
  const uint8_t* pixel = image.row(y) + std::max(origin, 0) * image.channels;
  for (int x = std::max(-origin, 0); x < end; ++x, pixel += image.channels) {
    linear[0][x] = light[pixel[0]];
    linear[1][x] = light[pixel[next_channel]];
    linear[2][x] = light[pixel[2 * next_channel]];
  }
}

}  // namespace

const std::array<float, 256>& linear_light_table() {
  static const auto light = [] {
    std::array<float, 256> table{};
    for (int sample = 0; sample < 256; ++sample) {
      const double value = sample / 255.0;
      table[sample] = value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    }
    return table;
  }();
  return light;
}

HWY_EXPORT(add_linear_row);

void accumulate_score_tile(ScoreTile& tile, int left, ImageView original, ImageView decoded,
                           int top) {
  const auto add_row = HWY_DYNAMIC_DISPATCH(add_linear_row);
  for (int y = 0; y < decoded.height; ++y) {
    linearise(original, top + y, left, tile.linear[0]);
    linearise(decoded, y, left, tile.linear[1]);
    add_row(tile, original.size(), left, top + y);
  }
}

}  // namespace tessera::metrics
#endif
