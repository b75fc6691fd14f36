#include "codec/jpeg/decoder/shrink_kernels.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/decoder/shrink_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using vectors::HWY_NAMESPACE::nearest_int;
using Floats = hn::CappedTag<float, 16>;

#if HWY_TARGET == HWY_SCALAR

void add_blocks(BlockRow& blocks, const QuantTable& steps, std::span<const DownTap> taps,
                size_t half) {
  plain_add_block_row(blocks, steps, taps, half);
}

#else

// Each 128 bits of a vector hold one row of one block.
using Levels = hn::CappedTag<int16_t, BlockRow::kRowStride>;
using Sums = hn::RepartitionToWide<Levels>;

// Only the first 2 * kPairs rows count.
template <int kPairs>
HWY_INLINE void add_rows(const hn::Vec<Levels> (&rows)[8], const QuantTable& steps,
                         std::span<const DownTap> taps, size_t at, size_t half) {
  const Levels d;
  const Sums wide;
  const auto scaled = [&](int v) HWY_ATTR {
    return rows[v] * hn::BitCast(d, hn::LoadDup128(hn::RebindToUnsigned<Levels>(), &steps[8 * v]));
  };
  hn::Vec<Levels> lower[kPairs], higher[kPairs];
#pragma GCC unroll 4
  for (int pair = 0; pair < kPairs; ++pair) {
    const auto even = scaled(2 * pair), odd = scaled(2 * pair + 1);
    lower[pair] = hn::InterleaveLower(d, even, odd);
    higher[pair] = hn::InterleaveUpper(d, even, odd);
  }
  for (const DownTap& tap : taps) {
    auto low = hn::Zero(wide), low_odd = low, high = low, high_odd = low;
#pragma GCC unroll 4
    for (int pair = 0; pair < kPairs; ++pair) {
      int32_t both = 0;
      std::memcpy(&both, &tap.weights[2 * pair], sizeof both);
      const auto weights = hn::BitCast(d, hn::Set(wide, both));
      low = hn::ReorderWidenMulAccumulate(wide, lower[pair], weights, low, low_odd);
      high = hn::ReorderWidenMulAccumulate(wide, higher[pair], weights, high, high_odd);
    }
    int32_t* sums = tap.sums + at;
    hn::Store(hn::Load(wide, sums) + hn::RearrangeToOddPlusEven(low, low_odd), wide, sums);
    hn::Store(hn::Load(wide, sums + half) + hn::RearrangeToOddPlusEven(high, high_odd), wide,
              sums + half);
  }
}

void add_blocks(BlockRow& blocks, const QuantTable& steps, std::span<const DownTap> taps,
                size_t half) {
  const Levels d;
  const size_t count = blocks.blocks();
  for (size_t x = 0; x < count; x += hn::Lanes(d) / 8) {
    int16_t* levels = blocks.block(x);
    hn::Vec<Levels> rows[8];
#pragma GCC unroll 8
    for (int v = 0; v < 8; ++v) {
      rows[v] = hn::Load(d, levels + v * BlockRow::kRowStride);
      hn::Store(hn::Zero(d), d, levels + v * BlockRow::kRowStride);
    }
    // Sky, and nearly all chroma, has nothing in its finer rows.
    if (hn::AllTrue(d, hn::Or(hn::Or(rows[4], rows[5]), hn::Or(rows[6], rows[7])) == hn::Zero(d))) {
      add_rows<2>(rows, steps, taps, 4 * x, half);
    } else {
      add_rows<4>(rows, steps, taps, 4 * x, half);
    }
  }
}

#endif

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE void store_totals(const hn::Vec<Floats> (&parts)[kRowsTogether], float* out) {
  for (const auto part : parts) *out++ = hn::GetLane(part);
}

#else

template <class D>
HWY_INLINE void store_folded(D d, hn::Vec<D> sums, float* out) {
  if constexpr (hn::MaxLanes(D()) == 4) {
    hn::StoreU(sums, d, out);
  } else {
    const hn::Half<D> half;
    store_folded(half, hn::LowerHalf(half, sums) + hn::UpperHalf(half, sums), out);
  }
}

// The sum of each vector's lanes. Four together take half the steps that each would alone.
HWY_INLINE void store_totals(const hn::Vec<Floats> (&parts)[kRowsTogether], float* out) {
  const Floats d;
  const auto merge = [&](hn::Vec<Floats> a, hn::Vec<Floats> b) HWY_ATTR {
    return hn::InterleaveLower(d, a, b) + hn::InterleaveUpper(d, a, b);
  };
  store_folded(d, merge(merge(parts[0], parts[2]), merge(parts[1], parts[3])), out);
}

#endif

// Stores each pixel's rows side by side. kSpan is the filter's, or 0 for any.
template <size_t kSpan>
void filter_spectra(const float* spectra, size_t half, const AcrossFilter& filter,
                    float* HWY_RESTRICT out) {
  const Floats d;
  const size_t span = kSpan > 0 ? kSpan : filter.span;
  const float* weights = filter.weights.data();
  for (const size_t start : filter.starts) {
    hn::Vec<Floats> parts[kRowsTogether] = {hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
#pragma GCC unroll 2
    for (size_t i = 0; i < span; i += hn::Lanes(d)) {
      const auto for_low = hn::LoadU(d, weights + i), for_high = hn::LoadU(d, weights + span + i);
#pragma GCC unroll 4
      for (size_t y = 0; y < kRowsTogether; ++y) {
        const float* low = spectra + 2 * half * y + start + i;
        parts[y] = hn::MulAdd(hn::LoadU(d, low + half), for_high,
                              hn::MulAdd(hn::LoadU(d, low), for_low, parts[y]));
      }
    }
    store_totals(parts, out);
    out += kRowsTogether;
    weights += 2 * span;
  }
}

void filter_across(std::span<int32_t* const> sums, size_t half, const AcrossFilter& filter,
                   float* scratch, float* samples) {
  const Floats d;
  const hn::RebindToSigned<Floats> whole;
  float* spectrum = scratch;
  for (int32_t* row : sums) {
    for (size_t x = 0; x < 2 * half; x += hn::Lanes(d), spectrum += hn::Lanes(d)) {
      hn::Store(hn::ConvertTo(d, hn::Load(whole, row + x)), d, spectrum);
      hn::Store(hn::Zero(whole), whole, row + x);
    }
  }
  float* together = scratch + kRowsTogether * 2 * half;
  (filter.span == 16 ? filter_spectra<16> : filter_spectra<0>)(scratch, half, filter, together);
  const size_t width = filter.starts.size(), stride = samples_stride(filter);
  for (size_t x = 0; x < width; x += hn::Lanes(d)) {
    auto r0 = hn::Zero(d), r1 = r0, r2 = r0, r3 = r0;
    hn::LoadInterleaved4(d, together + kRowsTogether * x, r0, r1, r2, r3);
    hn::StoreU(r0, d, samples + x);
    hn::StoreU(r1, d, samples + stride + x);
    hn::StoreU(r2, d, samples + 2 * stride + x);
    hn::StoreU(r3, d, samples + 3 * stride + x);
  }
}

void convert_samples(const float* luma, const float* cb, const float* cr, size_t width,
                     uint8_t* rgb) {
  const Floats d;
  const hn::Rebind<uint8_t, Floats> bytes;
  const auto rounded = [&](hn::Vec<Floats> value)
                           HWY_ATTR { return hn::DemoteTo(bytes, nearest_int(value)); };
  uint8_t tail[3 * 16];
  for (size_t x = 0; x < width; x += hn::Lanes(d)) {
    const auto y = hn::Add(hn::LoadU(d, luma + x), hn::Set(d, 128.0F));
    const auto blue = hn::LoadU(d, cb + x), red = hn::LoadU(d, cr + x);
    const auto green =
        hn::MulAdd(blue, hn::Set(d, -0.344136F), hn::MulAdd(red, hn::Set(d, -0.714136F), y));
    const bool fits = x + hn::Lanes(d) <= width;
    hn::StoreInterleaved3(rounded(hn::MulAdd(red, hn::Set(d, 1.402F), y)), rounded(green),
                          rounded(hn::MulAdd(blue, hn::Set(d, 1.772F), y)), bytes,
                          fits ? rgb + 3 * x : tail);
    if (!fits) std::memcpy(rgb + 3 * x, tail, 3 * (width - x));
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(add_blocks);
HWY_EXPORT(filter_across);
HWY_EXPORT(convert_samples);

void add_block_row(BlockRow& blocks, const QuantTable& steps, std::span<const DownTap> taps,
                   size_t half) {
  HWY_DYNAMIC_DISPATCH(add_blocks)(blocks, steps, taps, half);
}

void finish_rows(std::span<int32_t* const> sums, size_t half, const AcrossFilter& filter,
                 float* scratch, float* samples) {
  HWY_DYNAMIC_DISPATCH(filter_across)(sums, half, filter, scratch, samples);
}

void samples_to_rgb(const float* luma, const float* cb, const float* cr, size_t width,
                    uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(convert_samples)(luma, cb, cr, width, rgb);
}

// Absurd levels wrap, as they do in vectors.
void plain_add_block_row(BlockRow& blocks, const QuantTable& steps, std::span<const DownTap> taps,
                         size_t half) {
  for (int x = 0; x < blocks.blocks(); ++x) {
    for (int i = 0; i < 64; ++i) {
      const int v = i / 8, u = i % 8;
      const auto coefficient = static_cast<int16_t>(
          std::exchange(blocks.block(x)[v * BlockRow::kRowStride + u], 0) * steps[i]);
      if (coefficient == 0) continue;
      for (const DownTap& tap : taps) {
        int32_t& sum = tap.sums[u / 4 * half + 4 * x + u % 4];
        sum = static_cast<int32_t>(int64_t{sum} + coefficient * tap.weights[v]);
      }
    }
  }
}

}  // namespace tessera::jpeg
#endif
