#include "codec/jpeg/decoder/shrink_kernels.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/decoder/shrink_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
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

void filter_across(int32_t* sums, size_t half, const AcrossFilter& filter, float* scratch,
                   float* samples) {
  const Floats d;
  const hn::RebindToSigned<Floats> whole;
  for (size_t x = 0; x < 2 * half; x += hn::Lanes(d)) {
    hn::Store(hn::ConvertTo(d, hn::Load(whole, sums + x)), d, scratch + x);
    hn::Store(hn::Zero(whole), whole, sums + x);
  }
  const size_t span = filter.span;
  const float* weights = filter.weights.data();
  for (const size_t start : filter.starts) {
    auto low = hn::Zero(d), high = low;
    for (size_t i = 0; i < span; i += hn::Lanes(d)) {
      low = hn::MulAdd(hn::LoadU(d, scratch + start + i), hn::LoadU(d, weights + i), low);
      high = hn::MulAdd(hn::LoadU(d, scratch + half + start + i), hn::LoadU(d, weights + span + i),
                        high);
    }
    *samples++ = hn::GetLane(hn::SumOfLanes(d, hn::Add(low, high)));
    weights += 2 * span;
  }
}

void convert_samples(const float* luma, const float* cb, const float* cr, size_t width,
                     uint8_t* rgb) {
  const Floats d;
  const hn::Rebind<uint8_t, Floats> bytes;
  const auto rounded = [&](hn::Vec<Floats> value)
                           HWY_ATTR { return hn::DemoteTo(bytes, hn::NearestInt(value)); };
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

void finish_row(int32_t* sums, size_t half, const AcrossFilter& filter, float* scratch,
                float* samples) {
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
