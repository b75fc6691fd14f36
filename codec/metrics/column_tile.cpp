#include "codec/metrics/column_tile.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/metrics/column_tile.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::metrics::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
using Ints = hn::RebindToSigned<Floats>;
using FloatVec = hn::Vec<Floats>;
using IntVec = hn::Vec<Ints>;

constexpr int kSpan = 192;  // a tile's columns and its last window, in whole vectors
constexpr int kCentre = kWindow / 2;
// exp(-k² / (2 × 1.5²)) for k from -5 to 0, scaled so that all eleven add up to one.
constexpr float kGaussian[] = {0.00102838008F, 0.00759875814F, 0.0360007721F,
                               0.109360690F,   0.213005538F,   0.266011725F};
constexpr float kLumaWeights[] = {0.299F, 0.587F, 0.114F};
// Taken from the sum of two lumas, so that its square loses less to rounding.
constexpr float kSumOffset = 255;

struct PlanarRow {
  alignas(64) uint8_t planes[3][kSpan];
};

struct LumaRow {
  alignas(64) float sum[kSpan];
  alignas(64) float difference[kSpan];
};

// `available` pixels may be read from `pixels`. Zeros follow them in `out`.
template <int kChannels>
HWY_INLINE void split_row(const uint8_t* pixels, int available, PlanarRow& out) {
  uint8_t padded[kSpan * kChannels];
  if (available < kSpan) {
    std::memset(padded, 0, sizeof padded);
    std::memcpy(padded, pixels, available * kChannels);
    pixels = padded;
  }
  if constexpr (kChannels == 1) {
    std::memcpy(out.planes[0], pixels, kSpan);
  } else {
    const hn::CappedTag<uint8_t, 64> bytes;
    for (size_t x = 0; x < kSpan; x += Lanes(bytes)) {
      hn::Vec<decltype(bytes)> r, g, b;
      LoadInterleaved3(bytes, pixels + 3 * x, r, g, b);
      Store(r, bytes, out.planes[0] + x);
      Store(g, bytes, out.planes[1] + x);
      Store(b, bytes, out.planes[2] + x);
    }
  }
}

HWY_INLINE IntVec load_samples(const PlanarRow& row, int channel, size_t x) {
  return PromoteTo(Ints(), hn::Load(hn::Rebind<uint8_t, Ints>(), row.planes[channel] + x));
}

HWY_INLINE int64_t total(IntVec lanes) { return GetLane(SumOfLanes(Ints(), lanes)); }

// Returns the squared error of the tile's own columns.
template <int kChannels>
HWY_INLINE int64_t make_luma(const PlanarRow& a, const PlanarRow& b, LumaRow& out) {
  const Floats d;
  IntVec squared_error = Zero(Ints());
  for (size_t x = 0; x < kSpan; x += Lanes(d)) {
    FloatVec luma = Zero(d);
    FloatVec difference = Zero(d);
    FloatVec squares = Zero(d);
#pragma GCC unroll 3
    for (int c = 0; c < kChannels; ++c) {
      const FloatVec weight = Set(d, kChannels == 1 ? 1.0F : kLumaWeights[c]);
      const IntVec original = load_samples(a, c, x);
      const FloatVec error = ConvertTo(d, Sub(load_samples(b, c, x), original));
      luma = MulAdd(ConvertTo(d, original), weight, luma);
      difference = MulAdd(error, weight, difference);
      squares = MulAdd(error, error, squares);
    }
    Store(Add(MulSub(luma, Set(d, 2), Set(d, kSumOffset)), difference), d, out.sum + x);
    Store(difference, d, out.difference + x);
    if (x < kTileWidth) squared_error = Add(squared_error, ConvertTo(Ints(), squares));
  }
  return total(squared_error);
}

// The vector at `aligned + kOffset`. A 64-byte load there would straddle two cache lines, which
// costs more than a shift.
template <int kOffset>
HWY_INLINE FloatVec load_at(const float* aligned) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const __m512i low = _mm512_load_si512(aligned);
  const __m512i high = _mm512_load_si512(aligned + 16);
  return {_mm512_castsi512_ps(_mm512_maskz_alignr_epi32(0xFFFF, high, low, kOffset))};
#else
  return LoadU(Floats(), aligned + kOffset);
#endif
}

template <int kTap = 0>
HWY_INLINE void add_taps(const float* values, FloatVec& mean, FloatVec& mean_square) {
  const FloatVec before = load_at<kTap>(values);
  const FloatVec after = load_at<kWindow - 1 - kTap>(values);
  const FloatVec weight = Set(Floats(), kGaussian[kTap]);
  mean = MulAdd(Add(before, after), weight, mean);
  mean_square = MulAdd(MulAdd(before, before, Mul(after, after)), weight, mean_square);
  if constexpr (kTap + 1 < kCentre) add_taps<kTap + 1>(values, mean, mean_square);
}

HWY_INLINE void filter_row(const float* HWY_RESTRICT values, float* HWY_RESTRICT means,
                           float* HWY_RESTRICT mean_squares) {
  const Floats d;
  for (size_t x = 0; x < kTileWidth; x += Lanes(d)) {
    const FloatVec centre = load_at<kCentre>(values + x);
    FloatVec mean = Mul(centre, Set(d, kGaussian[kCentre]));
    FloatVec mean_square = Mul(mean, centre);
    add_taps(values + x, mean, mean_square);
    Store(mean, d, means + x);
    Store(mean_square, d, mean_squares + x);
  }
}

HWY_INLINE FloatVec filter_column(const float* const* rows, size_t offset) {
  const Floats d;
  FloatVec mean = Mul(Load(d, rows[kCentre] + offset), Set(d, kGaussian[kCentre]));
#pragma GCC unroll 5
  for (int k = 0; k < kCentre; ++k) {
    const FloatVec pair = Add(Load(d, rows[k] + offset), Load(d, rows[kWindow - 1 - k] + offset));
    mean = MulAdd(pair, Set(d, kGaussian[k]), mean);
  }
  return mean;
}

// With s = x + y and d = y - x, 4xy is s² - d² and 2(x² + y²) is s² + d². The same holds for the
// variances, so each factor of SSIM is (S - D + 2C) / (S + D + 2C): four maps instead of five, and
// rounding in the large S cancels.
HWY_INLINE float sum_windows(const ColumnTile& tile, int last_row, int windows) {
  const Floats d;
  const FloatVec twice_c1 = Set(d, 2 * 2.55F * 2.55F);
  const FloatVec twice_c2 = Set(d, 2 * 7.65F * 7.65F);
  const float* rows[kWindow];
  for (int k = 0, slot = last_row % kWindow; k < kWindow; ++k) {
    slot = slot + 1 == kWindow ? 0 : slot + 1;
    rows[k] = reinterpret_cast<const float*>(&tile.ring[slot]);
  }
  FloatVec sum = Zero(d);
  for (int x = 0; x < windows; x += static_cast<int>(Lanes(d))) {
    const FloatVec s = filter_column(rows, x);
    const FloatVec diff = filter_column(rows, x + 2 * kTileWidth);
    const FloatVec s_spread = Add(NegMulAdd(s, s, filter_column(rows, x + kTileWidth)), twice_c2);
    const FloatVec d_spread = NegMulAdd(diff, diff, filter_column(rows, x + 3 * kTileWidth));
    const FloatVec s_mean = Add(s, Set(d, kSumOffset));
    const FloatVec s_level = MulAdd(s_mean, s_mean, twice_c1);
    const FloatVec above = Mul(NegMulAdd(diff, diff, s_level), Sub(s_spread, d_spread));
    const FloatVec below = Mul(MulAdd(diff, diff, s_level), Add(s_spread, d_spread));
    FloatVec ssim = Div(above, below);
    if (windows - x < static_cast<int>(Lanes(d))) {
      ssim = IfThenElseZero(FirstN(d, windows - x), ssim);
    }
    sum = Add(sum, ssim);
  }
  return GetLane(SumOfLanes(d, sum));
}

// Channels 3 to 5 are JFIF's 8-bit Y, Cb and Cr, in 16-bit fixed point.
HWY_INLINE IntVec load_channel(const PlanarRow& row, int channel, size_t x) {
  if (channel < 3) return load_samples(row, channel, x);
  static constexpr int32_t kToYcc[3][4] = {{19595, 38470, 7471, 0x8000},
                                           {-11059, -21709, 32768, 0x807FFF},
                                           {32768, -27439, -5329, 0x807FFF}};
  const int32_t* weights = kToYcc[channel - 3];
  IntVec sum = Set(Ints(), weights[3]);
  for (int c = 0; c < 3; ++c) sum = Add(sum, Mul(load_samples(row, c, x), Set(Ints(), weights[c])));
  return hn::ShiftRight<16>(sum);
}

SampleSums sum_samples(const PlanarRow& a, const PlanarRow& b, int channel, int columns) {
  const Ints d;
  IntVec value = Zero(d), value_squared = value, error = value, error_squared = value;
  IntVec magnitude = value, changed = value, largest = value;
  for (int x = 0; x < columns; x += static_cast<int>(Lanes(d))) {
    const auto inside = FirstN(d, columns - x);
    const IntVec original = IfThenElseZero(inside, load_channel(a, channel, x));
    const IntVec change = IfThenElseZero(inside, Sub(load_channel(b, channel, x), original));
    const IntVec size = Abs(change);
    value = Add(value, original);
    value_squared = Add(value_squared, Mul(original, original));
    error = Add(error, change);
    error_squared = Add(error_squared, Mul(change, change));
    magnitude = Add(magnitude, size);
    changed = Add(changed, Min(size, Set(d, 1)));
    largest = Max(largest, size);
  }
  return {total(value),
          total(value_squared),
          total(error),
          total(error_squared),
          total(magnitude),
          total(changed),
          GetLane(MaxOfLanes(d, largest))};
}

// A tile's rows lie too far apart for the hardware to see them coming.
HWY_INLINE void prefetch_row(ImageView image, int y, int left) {
  if (y >= image.height) return;
  const uint8_t* pixels = image.row(y) + left * image.channels;
  const int bytes = std::min(kSpan, image.width - left) * image.channels;
  for (int offset = 0; offset < bytes; offset += 64) hwy::Prefetch(pixels + offset);
}

template <int kChannels>
void accumulate_rows(ColumnTile& tile, ImageView original, ImageView decoded, int first_row,
                     bool with_channels) {
  const int available = original.width - tile.left;
  const int windows = std::min(kTileWidth, available - (kWindow - 1));
  PlanarRow a;
  PlanarRow b;
  LumaRow luma;
  for (int y = 0; y < original.height; ++y) {
    prefetch_row(original, y + 3, tile.left);
    prefetch_row(decoded, y + 3, tile.left);
    split_row<kChannels>(original.row(y) + tile.left * kChannels, available, a);
    split_row<kChannels>(decoded.row(y) + tile.left * kChannels, available, b);
    tile.squared_error += make_luma<kChannels>(a, b, luma);
    for (int c = 0; with_channels && c < (kChannels == 1 ? 1 : 6); ++c) {
      tile.channels[c] += sum_samples(a, b, c, std::min(kTileWidth, available));
    }
    const int row = first_row + y;
    auto& maps = tile.ring[row % kWindow];
    filter_row(luma.sum, maps[0], maps[1]);
    filter_row(luma.difference, maps[2], maps[3]);
    if (row >= kWindow - 1) tile.ssim_sum += sum_windows(tile, row, windows);
  }
}

}  // namespace

void accumulate(ColumnTile& tile, ImageView original, ImageView decoded, int first_row,
                bool with_channels) {
  const auto rows = original.channels == 1 ? accumulate_rows<1> : accumulate_rows<3>;
  rows(tile, original, decoded, first_row, with_channels);
}

}  // namespace tessera::metrics::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::metrics {

HWY_EXPORT(accumulate);

void accumulate_tile(ColumnTile& tile, ImageView original, ImageView decoded, int first_row,
                     bool with_channels) {
  HWY_DYNAMIC_DISPATCH(accumulate)(tile, original, decoded, first_row, with_channels);
}

SampleSums& SampleSums::operator+=(const SampleSums& other) {
  value += other.value;
  value_squared += other.value_squared;
  error += other.error;
  error_squared += other.error_squared;
  error_magnitude += other.error_magnitude;
  changed += other.changed;
  max_error = std::max(max_error, other.max_error);
  return *this;
}

}  // namespace tessera::metrics
#endif
