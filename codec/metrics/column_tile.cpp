#include "codec/metrics/column_tile.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/metrics/column_tile.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"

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
constexpr int kLumaWeights[] = {299, 587, 114};  // in thousandths
// Taken from the sum of two lumas, so that its square loses less to rounding.
constexpr float kSumOffset = 255;

struct LumaRow {
  alignas(64) float sum[kSpan];
  alignas(64) float difference[kSpan];
};

#if HWY_TARGET != HWY_SCALAR
using vectors::HWY_NAMESPACE::load_pieces;
using Shorts = hn::Repartition<int16_t, Ints>;
using ShortVec = hn::Vec<Shorts>;
constexpr int kNone = 128;

HWY_INLINE ShortVec both(int first, int second) {
  return BitCast(Shorts(), Set(Ints(), first | second << 16));
}

// For each pixel, the sum of the products of its two pairs.
HWY_INLINE IntVec dot(ShortVec a1, ShortVec b1, ShortVec a2, ShortVec b2) {
  IntVec odd = Zero(Ints());
  IntVec even = ReorderWidenMulAccumulate(Ints(), a1, b1, Zero(Ints()), odd);
  even = ReorderWidenMulAccumulate(Ints(), a2, b2, even, odd);
  return RearrangeToOddPlusEven(even, odd);
}
#endif

// A tile's part of one row of pixels, which is followed by zeros where the image ends.
template <int kChannels>
class PixelRow {
 public:
  PixelRow(ImageView image, int y, int left) : pixels_(image.row(y) + left * kChannels) {
    const size_t available = static_cast<size_t>(image.width - left) * kChannels;
    if (available >= sizeof padded_) return;
    std::memset(padded_, 0, sizeof padded_);
    std::memcpy(padded_, pixels_, available);
    pixels_ = padded_;
  }
  PixelRow(const PixelRow&) = delete;
  PixelRow& operator=(const PixelRow&) = delete;

  HWY_INLINE IntVec samples(int channel, size_t x) const {
#if HWY_TARGET != HWY_SCALAR
    if constexpr (kChannels == 3) return BitCast(Ints(), pairs(channel, kNone, x));
#endif
    const hn::Rebind<uint8_t, Ints> narrow;
    return PromoteTo(Ints(), hn::LoadU(narrow, pixels_ + kChannels * x + channel));
  }

#if HWY_TARGET != HWY_SCALAR
  // Two channels of each pixel side by side. kNone gives zeros.
  HWY_INLINE ShortVec pairs(int first, int second, size_t x) const {
    // An index with its top bit set gives a zero.
    alignas(16) static constexpr int16_t kPixels[8] = {-256, -256, -253, -253,
                                                       -250, -250, -247, -247};
    const hn::Repartition<uint8_t, Ints> bytes;
    const ShortVec indices = Add(LoadDup128(Shorts(), kPixels), both(first, second));
    const auto fours = load_pieces(bytes, pixels_ + 3 * x, 12);
    return BitCast(Shorts(), TableLookupBytesOr0(fours, BitCast(bytes, indices)));
  }
#endif

 private:
  const uint8_t* pixels_;
  uint8_t padded_[kSpan * kChannels + 4];  // the last four pixels are loaded as sixteen bytes
};

HWY_INLINE int64_t total(IntVec lanes) { return GetLane(SumOfLanes(Ints(), lanes)); }

struct PixelComparison {
  IntVec luma_sum;  // this and the next in thousandths
  IntVec luma_difference;
  IntVec squared_error;
};

template <int kChannels>
HWY_INLINE PixelComparison compare(const PixelRow<kChannels>& a, const PixelRow<kChannels>& b,
                                   size_t x) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (kChannels == 3) {
    const ShortVec a_red_green = a.pairs(0, 1, x), a_blue = a.pairs(2, kNone, x);
    const ShortVec b_red_green = b.pairs(0, 1, x), b_blue = b.pairs(2, kNone, x);
    const auto luma = [](ShortVec red_green, ShortVec blue) HWY_ATTR {
      return dot(red_green, both(kLumaWeights[0], kLumaWeights[1]), blue, both(kLumaWeights[2], 0));
    };
    const ShortVec red_green = Sub(b_red_green, a_red_green), blue = Sub(b_blue, a_blue);
    return {luma(Add(a_red_green, b_red_green), Add(a_blue, b_blue)), luma(red_green, blue),
            dot(red_green, red_green, blue, blue)};
  }
#endif
  const Ints d;
  PixelComparison sums = {Zero(d), Zero(d), Zero(d)};
  for (int c = 0; c < kChannels; ++c) {
    const IntVec weight = Set(d, kChannels == 1 ? 1000 : kLumaWeights[c]);
    const IntVec error = Sub(b.samples(c, x), a.samples(c, x));
    sums.luma_sum = Add(sums.luma_sum, Mul(Add(a.samples(c, x), b.samples(c, x)), weight));
    sums.luma_difference = Add(sums.luma_difference, Mul(error, weight));
    sums.squared_error = Add(sums.squared_error, Mul(error, error));
  }
  return sums;
}

// Returns the squared error of the tile's own columns.
template <int kChannels>
HWY_INLINE int64_t make_luma(const PixelRow<kChannels>& a, const PixelRow<kChannels>& b,
                             LumaRow& HWY_RESTRICT out) {
  const Floats d;
  const FloatVec thousandth = Set(d, 0.001F);
  IntVec squared_error = Zero(Ints());
  for (size_t x = 0; x < kSpan; x += Lanes(d)) {
    const PixelComparison pixels = compare(a, b, x);
    Store(MulSub(ConvertTo(d, pixels.luma_sum), thousandth, Set(d, kSumOffset)), d, out.sum + x);
    Store(Mul(ConvertTo(d, pixels.luma_difference), thousandth), d, out.difference + x);
    if (x < kTileWidth) squared_error = Add(squared_error, pixels.squared_error);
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

// One map's windows in kRows rows running, which share all but a few of their loads.
template <int kRows>
HWY_INLINE void filter_column(const float* const* rows, size_t offset, FloatVec* means) {
  const Floats d;
  FloatVec values[kWindow - 1 + kRows];
#pragma GCC unroll 10
  for (int k = 0; k < kWindow - 1; ++k) values[k] = Load(d, rows[k] + offset);
#pragma GCC unroll 8
  for (int top = 0; top < kRows; ++top) {
    const int bottom = top + kWindow - 1;
    values[bottom] = Load(d, rows[bottom] + offset);
    FloatVec mean = Mul(values[top + kCentre], Set(d, kGaussian[kCentre]));
#pragma GCC unroll 5
    for (int k = kCentre - 1; k >= 0; --k) {
      mean = MulAdd(Add(values[top + k], values[bottom - k]), Set(d, kGaussian[k]), mean);
    }
    means[top] = mean;
  }
}

// With s = x + y and d = y - x, 4xy is s² - d² and 2(x² + y²) is s² + d². The same holds for the
// variances, so each factor of SSIM is (S - D + 2C) / (S + D + 2C): four maps instead of five, and
// rounding in the large S cancels.
HWY_INLINE FloatVec similarity(FloatVec s, FloatVec s_squared, FloatVec diff,
                               FloatVec diff_squared) {
  const Floats d;
  const FloatVec s_spread = Add(NegMulAdd(s, s, s_squared), Set(d, 2 * 7.65F * 7.65F));
  const FloatVec d_spread = NegMulAdd(diff, diff, diff_squared);
  const FloatVec s_mean = Add(s, Set(d, kSumOffset));
  const FloatVec s_level = MulAdd(s_mean, s_mean, Set(d, 2 * 2.55F * 2.55F));
  const FloatVec above = Mul(NegMulAdd(diff, diff, s_level), Sub(s_spread, d_spread));
  const FloatVec below = Mul(MulAdd(diff, diff, s_level), Add(s_spread, d_spread));
  return Div(above, below);
}

// Adds the windows whose first row is one of the kRows from `top`.
template <int kRows>
HWY_NOINLINE void add_windows(ColumnTile& tile, int top, int windows) {
  const Floats d;
  const float* rows[kWindow - 1 + kRows];
  for (int k = 0; k < kWindow - 1 + kRows; ++k) {
    rows[k] = reinterpret_cast<const float*>(&tile.ring[(top + k) % kRingRows]);
  }
  FloatVec sums[kRows];
  for (FloatVec& sum : sums) sum = Zero(d);
  for (int x = 0; x < windows; x += static_cast<int>(Lanes(d))) {
    FloatVec means[4][kRows];
    for (int map = 0; map < 4; ++map) filter_column<kRows>(rows, x + map * kTileWidth, means[map]);
    const auto inside = FirstN(d, windows - x);
#pragma GCC unroll 8
    for (int y = 0; y < kRows; ++y) {
      const FloatVec ssim = similarity(means[0][y], means[1][y], means[2][y], means[3][y]);
      sums[y] = Add(sums[y], IfThenElseZero(inside, ssim));
    }
  }
  for (const FloatVec sum : sums) tile.ssim_sum += GetLane(SumOfLanes(d, sum));
}

// Channels 3 to 5 are JFIF's 8-bit Y, Cb and Cr, in 16-bit fixed point.
template <int kChannels>
HWY_INLINE IntVec load_channel(const PixelRow<kChannels>& row, int channel, size_t x) {
  if (channel < 3) return row.samples(channel, x);
  static constexpr int32_t kToYcc[3][4] = {{19595, 38470, 7471, 0x8000},
                                           {-11059, -21709, 32768, 0x807FFF},
                                           {32768, -27439, -5329, 0x807FFF}};
  const int32_t* weights = kToYcc[channel - 3];
  IntVec sum = Set(Ints(), weights[3]);
  for (int c = 0; c < 3; ++c) sum = Add(sum, Mul(row.samples(c, x), Set(Ints(), weights[c])));
  return hn::ShiftRight<16>(sum);
}

template <int kChannels>
SampleSums sum_samples(const PixelRow<kChannels>& a, const PixelRow<kChannels>& b, int channel,
                       int columns) {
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
  int top = std::max(first_row - (kWindow - 1), 0);  // of the windows that are still to be added
  LumaRow luma;
  for (int y = 0; y < original.height; ++y) {
    prefetch_row(original, y + 3, tile.left);
    prefetch_row(decoded, y + 3, tile.left);
    const PixelRow<kChannels> a(original, y, tile.left);
    const PixelRow<kChannels> b(decoded, y, tile.left);
    tile.squared_error += make_luma<kChannels>(a, b, luma);
    for (int c = 0; with_channels && c < (kChannels == 1 ? 1 : 6); ++c) {
      tile.channels[c] += sum_samples(a, b, c, std::min(kTileWidth, available));
    }
    const int row = first_row + y;
    auto& maps = tile.ring[row % kRingRows];
    filter_row(luma.sum, maps[0], maps[1]);
    filter_row(luma.difference, maps[2], maps[3]);
    if (row + 1 == top + kRingRows) {
      add_windows<kRowsAtOnce>(tile, top, windows);
      top += kRowsAtOnce;
    }
  }
  for (; top + kWindow <= first_row + original.height; ++top) add_windows<1>(tile, top, windows);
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
