// Highway code, compiled once for each target: include it after highway.h.
#if defined(TESSERA_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_VECTORS_INL_H
#undef TESSERA_VECTORS_INL_H
#else
#define TESSERA_VECTORS_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::vectors::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// For values that fit an int32. On x86, NearestInt takes four more steps to allow for the others.
template <class V>
HWY_INLINE auto nearest_int(V values) {
#if HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  if constexpr (sizeof values == 32) {
    return hn::Vec256<int32_t>{_mm256_cvtps_epi32(values.raw)};
  } else {
    return hn::NearestInt(values);
  }
#else
  return hn::NearestInt(values);
#endif
}

#if HWY_TARGET != HWY_SCALAR
// Sixteen bytes from every `stride`, to fill the vector.
template <class D>
HWY_INLINE auto load_pieces(D d, const uint8_t* from, size_t stride) {
  if constexpr (hn::MaxLanes(D()) == 16) {
    return hn::LoadU(d, from);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_pieces(half, from + hn::Lanes(half) / 16 * stride, stride),
                       load_pieces(half, from, stride));
  }
}
#endif

}  // namespace tessera::vectors::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
