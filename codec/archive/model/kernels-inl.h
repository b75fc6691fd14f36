// The functions of plain_kernels.h, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_KERNELS_INL_H
#undef TESSERA_ARCHIVE_KERNELS_INL_H
#else
#define TESSERA_ARCHIVE_KERNELS_INL_H
#endif

#include <hwy/highway.h>

#include "codec/archive/model/plain_kernels.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || HWY_HAVE_SCALABLE
namespace kernels = plain;
#else
namespace kernels {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<int16_t, 16>;
using WideTag = hn::Repartition<int32_t, Tag>;
using Vector = hn::Vec<Tag>;
inline constexpr int kLanes = hn::MaxLanes(Tag());

HWY_INLINE Vector load(const int16_t* from) { return hn::LoadU(Tag(), from); }

HWY_INLINE Vector splat(int value) { return hn::Set(Tag(), static_cast<int16_t>(value)); }

HWY_INLINE Vector within(Vector value, int least, int most) {
  return hn::Min(hn::Max(value, splat(least)), splat(most));
}

// Adds up the products of vectors' lanes.
class Products {
 public:
  HWY_INLINE Products() : first_(hn::Zero(WideTag())), second_(hn::Zero(WideTag())) {}
  HWY_INLINE void add(Vector a, Vector b) {
    first_ = hn::ReorderWidenMulAccumulate(WideTag(), a, b, first_, second_);
  }
  HWY_INLINE int32_t sum() const {
    return hn::GetLane(hn::SumOfLanes(WideTag(), hn::Add(first_, second_)));
  }

 private:
  hn::Vec<WideTag> first_;
  hn::Vec<WideTag> second_;
};

HWY_INLINE void take_logs(Inputs& inputs) {
  const hn::RebindToUnsigned<Tag> d;
#pragma GCC unroll 4
  for (int at = 0; at < kInputs; at += kLanes) {
    const auto input = hn::LoadU(d, &inputs[at]);
    auto sum = hn::Min(input, hn::Set(d, 4));
#pragma GCC unroll 5
    for (int power = 4; power <= 12; power += 2) {
      sum = hn::Add(hn::ShiftLeft<2>(sum), hn::Min(input, hn::Set(d, 1 << power)));
    }
    hn::StoreU(sum, d, &inputs[at]);
  }
}

HWY_INLINE void activate(const Inputs& logs, int count,
                         const Table<int16_t, kInputs, kHidden>& weights, const Hidden& offsets,
                         Hidden& hidden) {
  constexpr int kVectors = kHidden / kLanes;
  Vector sums[kVectors];
#pragma GCC unroll 4
  for (int i = 0; i < kVectors; ++i) sums[i] = load(&offsets[i * kLanes]);
#pragma GCC unroll 32
  for (int input = 0; input < kInputs; ++input) {
    if (input >= kInputsWithoutMean && input % 4 == 0 && input == count) break;
    const Vector value = splat(logs[input]);
#pragma GCC unroll 4
    for (int i = 0; i < kVectors; ++i) {
      sums[i] = hn::Add(sums[i], hn::MulFixedPoint15(value, load(&weights[input][i * kLanes])));
    }
  }
#pragma GCC unroll 4
  for (int i = 0; i < kVectors; ++i) {
    hn::StoreU(within(hn::ShiftRight<2>(sums[i]), 0, kMostActivation), Tag(), &hidden[i * kLanes]);
  }
}

HWY_INLINE int32_t blend(const Hidden& hidden, const Table<int16_t, kHidden, kGuesses>& weights,
                         const Guesses& offsets, const Guesses& guesses) {
  alignas(32) Hidden scaled;
#pragma GCC unroll 4
  for (int at = 0; at < kHidden; at += kLanes) {
    hn::Store(hn::ShiftLeft<4>(load(&hidden[at])), Tag(), &scaled[at]);
  }
  Products products;
  for (int at = 0; at < kGuesses; at += kLanes) {
    Vector gates = load(&offsets[at]);
#pragma GCC unroll 8
    for (int unit = 0; unit < kHidden; ++unit) {
      gates = hn::Add(gates, hn::MulFixedPoint15(splat(scaled[unit]), load(&weights[unit][at])));
    }
    products.add(within(gates, -kMostGate, kMostGate),
                 within(load(&guesses[at]), -kMostGuess, kMostGuess));
  }
  return products.sum();
}

HWY_INLINE int32_t dot(const Hidden& hidden, const Hidden& weights) {
  Products products;
#pragma GCC unroll 4
  for (int at = 0; at < kHidden; at += kLanes) products.add(load(&hidden[at]), load(&weights[at]));
  return products.sum();
}

HWY_INLINE void learn(const Hidden& hidden, int16_t miss, int16_t dither, Hidden& weights) {
#pragma GCC unroll 4
  for (int at = 0; at < kHidden; at += kLanes) {
    const Vector fine = hn::MulFixedPoint15(load(&hidden[at]), splat(miss));
    const Vector step = hn::ShiftRight<5>(hn::Add(fine, splat(dither)));
    hn::StoreU(hn::SaturatedAdd(load(&weights[at]), step), Tag(), &weights[at]);
  }
}

}  // namespace kernels
#endif

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
