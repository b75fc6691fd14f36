// The functions of plain_kernels.h, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_KERNELS_INL_H
#undef TESSERA_ARCHIVE_KERNELS_INL_H
#else
#define TESSERA_ARCHIVE_KERNELS_INL_H
#endif

#include <hwy/highway.h>

#include <cstring>

#include "codec/archive/model/plain_kernels.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_HAVE_SCALABLE
using namespace plain;
using plain::load;
using plain::store;
#else
namespace hn = hwy::HWY_NAMESPACE;
using EightTag = hn::Full128<int16_t>;
using Lanes = hn::Vec<EightTag>;

HWY_INLINE Lanes load(const int16_t* from) { return hn::LoadU(EightTag(), from); }
HWY_INLINE void store(Lanes a, int16_t* to) { hn::StoreU(a, EightTag(), to); }
HWY_INLINE Lanes splat(int value) { return hn::Set(EightTag(), static_cast<int16_t>(value)); }
HWY_INLINE int16_t first(Lanes a) { return hn::GetLane(a); }

HWY_INLINE Lanes multiply(Lanes a, Lanes b) { return hn::MulFixedPoint15(a, b); }
HWY_INLINE Lanes at_most(Lanes a, int most) { return hn::Min(a, splat(most)); }
HWY_INLINE Lanes at_least(Lanes a, int least) { return hn::Max(a, splat(least)); }
HWY_INLINE Lanes saturated_sum(Lanes a, Lanes b) { return hn::SaturatedAdd(a, b); }
HWY_INLINE Lanes larger(Lanes a, Lanes b) { return hn::Max(a, b); }
HWY_INLINE Lanes magnitude(Lanes a) { return hn::Abs(a); }

template <int kBits>
HWY_INLINE Lanes shift_left(Lanes a) {
  return hn::ShiftLeft<kBits>(a);
}

template <int kBits>
HWY_INLINE Lanes shift_right(Lanes a) {
  return hn::ShiftRight<kBits>(a);
}

template <int kCount = 1>
HWY_INLINE Lanes from_lane_before(Lanes a) {
  return hn::ShiftLeftLanes<kCount>(EightTag(), a);
}

HWY_INLINE Lanes from_lane_after(Lanes a) { return hn::ShiftRightLanes<1>(EightTag(), a); }

HWY_INLINE void store_pairs(Lanes a, Lanes b, std::array<int16_t, 16>& to) {
  store(hn::InterleaveLower(EightTag(), a, b), &to[0]);
  store(hn::InterleaveUpper(EightTag(), a, b), &to[8]);
}

HWY_INLINE int count_above(Lanes a, int floor) {
  return static_cast<int>(hn::CountTrue(EightTag(), hn::Gt(a, splat(floor))));
}

HWY_INLINE int32_t dot(Lanes a, Lanes b) {
  const hn::Full128<int32_t> d;
  auto rest = hn::Zero(d);
  const auto some = hn::ReorderWidenMulAccumulate(d, a, b, hn::Zero(d), rest);
  return hn::GetLane(hn::SumOfLanes(d, hn::Add(some, rest)));
}

HWY_INLINE void transpose(std::array<Lanes, 8>& rows) {
#pragma GCC unroll 3
  for (int round = 0; round < 3; ++round) {
    const std::array<Lanes, 8> old = rows;
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      rows[2 * i] = hn::InterleaveLower(EightTag(), old[i], old[i + 4]);
      rows[2 * i + 1] = hn::InterleaveUpper(EightTag(), old[i], old[i + 4]);
    }
  }
}

using WideTag = hn::CappedTag<int16_t, kWidth>;
using Wide = hn::Vec<WideTag>;
inline constexpr int kWide = hn::MaxLanes(WideTag());
inline constexpr int kVectors = kWidth / kWide;

template <int kCount>
HWY_INLINE void take_logs(Inputs& inputs) {
  const hn::RebindToUnsigned<WideTag> d;
  auto* numbers = reinterpret_cast<uint16_t*>(&inputs);
#pragma GCC unroll 8
  for (int at = 0; at < 8 * kCount; at += kWide) {
    const auto input = hn::LoadU(d, numbers + at);
    auto sum = hn::Min(input, hn::Set(d, 4));
#pragma GCC unroll 5
    for (int power = 4; power <= 12; power += 2) {
      sum = hn::Add(hn::ShiftLeft<2>(sum), hn::Min(input, hn::Set(d, 1 << power)));
    }
    hn::StoreU(sum, d, numbers + at);
  }
}

// Two adjacent numbers, over and over.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> repeat_pair(Tag d, const int16_t* pair) {
  uint32_t word = 0;
  std::memcpy(&word, pair, sizeof word);
  return hn::BitCast(d, hn::Set(hn::Repartition<uint32_t, Tag>(), word));
}

// GCC would otherwise put off a sum's additions until their terms have spilled from the registers.
HWY_INLINE void settle([[maybe_unused]] Wide& sum) {
#if HWY_ARCH_X86 && HWY_COMPILER_GCC_ACTUAL
  asm("" : "+v"(sum.raw));
#endif
}

// The offsets, plus each row of weights times its pair. Two sums halve the chain of additions.
template <int kCount, int kStride>
HWY_INLINE std::array<Wide, kVectors> weigh(const int16_t* pairs, const Weights& weights,
                                            const Layer& offsets) {
  const WideTag d;
  std::array<Wide, kVectors> sums[2];
#pragma GCC unroll 4
  for (int i = 0; i < kVectors; ++i) {
    sums[0][i] = hn::LoadU(d, &offsets[i * kWide]);
    sums[1][i] = hn::Zero(d);
  }
#pragma GCC unroll 16
  for (int row = 0; row < kCount; ++row) {
    const Wide pair = repeat_pair(d, pairs + row * kStride);
#pragma GCC unroll 4
    for (int i = 0; i < kVectors; ++i) {
      const Wide term = hn::MulFixedPoint15(pair, hn::LoadU(d, &weights[row][i * kWide]));
      sums[row % 2][i] = hn::Add(sums[row % 2][i], term);
      settle(sums[row % 2][i]);
    }
  }
#pragma GCC unroll 4
  for (int i = 0; i < kVectors; ++i) sums[0][i] = hn::Add(sums[0][i], sums[1][i]);
  return sums[0];
}

template <int kCount>
HWY_INLINE void activate(const Inputs& logs, int lane, const Weights& weights, const Layer& offsets,
                         Layer& hidden) {
  const WideTag d;
  const auto sums =
      weigh<kCount / 2, 16>(reinterpret_cast<const int16_t*>(&logs) + 2 * lane, weights, offsets);
#pragma GCC unroll 4
  for (int i = 0; i < kVectors; ++i) {
    const Wide sum = hn::Add(sums[i], hn::Reverse2(d, sums[i]));
    const Wide unit = hn::Min(hn::Max(sum, hn::Zero(d)), hn::Set(d, kMostActivation));
    hn::StoreU(hn::ShiftLeft<2>(unit), d, &hidden[i * kWide]);
  }
}

HWY_INLINE void conclude(const Layer& hidden, const Weights& weights, const Layer& offsets,
                         Layer& outputs) {
  const auto sums = weigh<kHidden, 2>(hidden.data(), weights, offsets);
#pragma GCC unroll 4
  for (int i = 0; i < kVectors; ++i) hn::StoreU(sums[i], WideTag(), &outputs[i * kWide]);
}

HWY_INLINE void learn(const Layer& hidden, const std::array<int16_t, kNodes>& errors,
                      Weights& weights) {
  const hn::CappedTag<int16_t, kNodes> d;
  for (size_t at = 0; at < kNodes; at += hn::MaxLanes(d)) {
    const auto error = hn::LoadU(d, &errors[at]);
#pragma GCC unroll 16
    for (int unit = 0; unit < kHidden; ++unit) {
      int16_t* const row = &weights[unit][kGuesses + at];
      const auto step = hn::MulFixedPoint15(repeat_pair(d, &hidden[2 * unit]), error);
      hn::StoreU(hn::SaturatedAdd(hn::LoadU(d, row), step), d, row);
    }
  }
}
#endif

using Rows = std::array<Lanes, 8>;

HWY_INLINE Lanes load(const Eight& from) { return load(from.data()); }
HWY_INLINE void store(Lanes a, Eight& to) { store(a, to.data()); }

// Assigning {} would start a string instruction, which is slow for so few bytes.
template <size_t kCount>
HWY_INLINE void clear(std::array<Eight, kCount>& rows) {
#pragma GCC unroll 16
  for (size_t i = 0; i < kCount; ++i) store(splat(0), rows[i]);
}

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
