// Highway code, compiled once for each target: include it after highway.h.
#if defined(TESSERA_LANE_MATH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_LANE_MATH_INL_H
#undef TESSERA_LANE_MATH_INL_H
#else
#define TESSERA_LANE_MATH_INL_H
#endif

#include <hwy/highway.h>

#include "codec/jpeg/encoder/tile.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Ints = hn::RebindToSigned<Floats>;
using Float = hn::Vec<Floats>;

HWY_INLINE Float all(float value) { return hn::Set(Floats(), value); }

HWY_INLINE Float load(const Lanes<float>& values, size_t lane) {
  return hn::LoadU(Floats(), &values[lane]);
}

HWY_INLINE void store(Float value, Lanes<float>& values, size_t lane) {
  hn::StoreU(value, Floats(), &values[lane]);
}

HWY_INLINE Float level_at(const LevelTile& levels, int position, size_t lane) {
  const hn::Rebind<int16_t, Ints> shorts;
  return hn::ConvertTo(Floats(), hn::PromoteTo(Ints(), hn::Load(shorts, levels[position] + lane)));
}

// Of a value that isn't negative. AVX-512's square root is slow, and its estimate needs only one
// correction.
HWY_INLINE Float square_root(Float value) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const Float positive = hn::Max(value, all(1e-12F));
  const Float inverse = hn::ApproximateReciprocalSqrt(positive);
  const Float root = positive * inverse;
  return root * hn::NegMulAdd(root * inverse, all(0.5F), all(1.5F));
#else
  return hn::Sqrt(value);
#endif
}

// A float's bits are a logarithm that is straight between powers of two, which is near enough.
HWY_INLINE Float rough_log2(Float value) {
  const Float bits = hn::ConvertTo(Floats(), hn::BitCast(Ints(), value));
  return hn::MulAdd(bits, all(0x1p-23F), all(-127));
}

HWY_INLINE Float rough_exp2(Float value) {
  return hn::BitCast(Floats(), hn::NearestInt((value + all(127)) * all(0x1p23F)));
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
