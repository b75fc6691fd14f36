#include "codec/jpeg/decoder/inverse_dct.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/decoder/inverse_dct.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// kBasis[x][u] is about 8192 sqrt(2) cos((2x + 1) u pi / 16), with the roundings that the
// factorisation of Loeffler, Ligtenberg and Moschytz gives it. Outputs 4 to 7 mirror these.
constexpr int16_t kBasis[4][8] = {{8192, 11363, 10703, 9633, 8192, 6437, 4433, 2260},
                                  {8192, 9633, 4433, -2259, -8192, -11362, -10704, -6436},
                                  {8192, 6437, -4433, -11362, -8192, 2261, 10704, 9633},
                                  {8192, 2260, -10703, -6436, 8192, 9633, -4433, -11363}};
constexpr int kColumnShift = 11;  // leaves two extra bits for the row pass
constexpr int kRowShift = 18;

#if HWY_TARGET == HWY_SCALAR

void transform_blocks(BlockRow& blocks, const QuantTable& steps, uint8_t* samples, size_t stride) {
  plain_inverse_dct(blocks, steps, samples, stride);
}

#else

// Each 128 bits of a vector hold one row of one block.
using Shorts = hn::CappedTag<int16_t, BlockRow::kRowStride>;
using Ints = hn::RepartitionToWide<Shorts>;
using Short = hn::Vec<Shorts>;
using Int = hn::Vec<Ints>;

HWY_INLINE Int weigh_pairs(Short pairs, int16_t first, int16_t second) {
  const Short weights =
      hn::BitCast(Shorts(), hn::Set(Ints(), static_cast<uint16_t>(first) | second << 16));
  Int odd = hn::Zero(Ints());
  const Int even = hn::ReorderWidenMulAccumulate(Ints(), pairs, weights, hn::Zero(Ints()), odd);
  return hn::RearrangeToOddPlusEven(even, odd);
}

// `pairs` interleaves inputs 0 and 4, 2 and 6, 1 and 5, 3 and 7.
template <int kShift>
HWY_INLINE void transform_half(const Short (&pairs)[4], Int (&out)[8]) {
  const Int half = hn::Set(Ints(), 1 << (kShift - 1));
#pragma GCC unroll 2
  for (int outer = 0; outer < 2; ++outer) {
    const Int flat = weigh_pairs(pairs[0], kBasis[outer][0], kBasis[outer][4]) + half;
    const Int curved = weigh_pairs(pairs[1], kBasis[outer][2], kBasis[outer][6]);
#pragma GCC unroll 2
    for (int side = 0; side < 2; ++side) {
      const int x = side == 0 ? outer : 3 - outer;
      const Int even = side == 0 ? flat + curved : flat - curved;
      const Int odd = weigh_pairs(pairs[2], kBasis[x][1], kBasis[x][5]) +
                      weigh_pairs(pairs[3], kBasis[x][3], kBasis[x][7]);
      out[x] = hn::ShiftRight<kShift>(even + odd);
      out[7 - x] = hn::ShiftRight<kShift>(even - odd);
    }
  }
}

template <int kShift>
HWY_INLINE void transform_columns(Short (&rows)[8]) {
  const Shorts d;
  Int low[8];
  Int high[8];
  transform_half<kShift>(
      {hn::InterleaveLower(d, rows[0], rows[4]), hn::InterleaveLower(d, rows[2], rows[6]),
       hn::InterleaveLower(d, rows[1], rows[5]), hn::InterleaveLower(d, rows[3], rows[7])},
      low);
  transform_half<kShift>(
      {hn::InterleaveUpper(d, rows[0], rows[4]), hn::InterleaveUpper(d, rows[2], rows[6]),
       hn::InterleaveUpper(d, rows[1], rows[5]), hn::InterleaveUpper(d, rows[3], rows[7])},
      high);
#pragma GCC unroll 8
  for (int i = 0; i < 8; ++i) rows[i] = hn::ReorderDemote2To(d, low[i], high[i]);
}

// Three perfect shuffles.
HWY_INLINE void transpose(Short (&rows)[8]) {
#pragma GCC unroll 3
  for (int round = 0; round < 3; ++round) {
    const Short before[8] = {rows[0], rows[1], rows[2], rows[3],
                             rows[4], rows[5], rows[6], rows[7]};
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      rows[2 * i] = hn::InterleaveLower(Shorts(), before[i], before[i + 4]);
      rows[2 * i + 1] = hn::InterleaveUpper(Shorts(), before[i], before[i + 4]);
    }
  }
}

void transform_blocks(BlockRow& blocks, const QuantTable& steps, uint8_t* samples, size_t stride) {
  const Shorts d;
  const hn::Rebind<uint8_t, Shorts> bytes;
  const hn::RebindToUnsigned<Shorts> words;
  const size_t count = blocks.blocks();
  for (size_t x = 0; x < count; x += hn::Lanes(d) / 8) {
    int16_t* levels = blocks.block(x);
    Short rows[8];
#pragma GCC unroll 8
    for (int y = 0; y < 8; ++y) {
      int16_t* row = levels + y * BlockRow::kRowStride;
      rows[y] = hn::Load(d, row) * hn::BitCast(d, hn::LoadDup128(words, &steps[8 * y]));
      hn::Store(hn::Zero(d), d, row);
    }
    transform_columns<kColumnShift>(rows);
    transpose(rows);
    transform_columns<kRowShift>(rows);
    transpose(rows);
#pragma GCC unroll 8
    for (int y = 0; y < 8; ++y) {
      hn::StoreU(hn::DemoteTo(bytes, hn::SaturatedAdd(rows[y], hn::Set(d, 128))), bytes,
                 samples + y * stride + 8 * x);
    }
  }
}

#endif

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {
namespace {

using Block = std::array<std::array<int16_t, 8>, 8>;

// Transforms the columns and returns them as rows. Absurd levels wrap, as they do in vectors.
Block transform_and_transpose(const Block& in, int shift) {
  Block out{};
  for (int column = 0; column < 8; ++column) {
    for (int x = 0; x < 8; ++x) {
      int64_t sum = 1 << (shift - 1);
      for (int u = 0; u < 8; ++u) {
        const int weight = HWY_NAMESPACE::kBasis[std::min(x, 7 - x)][u];
        sum += in[u][column] * (x > 3 && u % 2 == 1 ? -weight : weight);
      }
      out[column][x] = std::clamp(static_cast<int32_t>(sum) >> shift, INT16_MIN, INT16_MAX);
    }
  }
  return out;
}

}  // namespace

void plain_inverse_dct(BlockRow& blocks, const QuantTable& steps, uint8_t* samples, size_t stride) {
  for (int x = 0; x < blocks.blocks(); ++x) {
    Block block{};
    for (int i = 0; i < 64; ++i) {
      int16_t& level = blocks.block(x)[i / 8 * BlockRow::kRowStride + i % 8];
      block[i / 8][i % 8] = static_cast<int16_t>(std::exchange(level, 0) * steps[i]);
    }
    block = transform_and_transpose(block, HWY_NAMESPACE::kColumnShift);
    block = transform_and_transpose(block, HWY_NAMESPACE::kRowShift);
    for (int i = 0; i < 64; ++i) {
      samples[i / 8 * stride + 8 * x + i % 8] = std::clamp(block[i / 8][i % 8] + 128, 0, 255);
    }
  }
}

HWY_EXPORT(transform_blocks);

void inverse_dct(BlockRow& blocks, const QuantTable& steps, uint8_t* samples, size_t stride) {
  HWY_DYNAMIC_DISPATCH(transform_blocks)(blocks, steps, samples, stride);
}

}  // namespace tessera::jpeg
#endif
