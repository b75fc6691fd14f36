#include <algorithm>

#include "codec/metrics/fidelity.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/metrics/squared_error.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::metrics::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

uint64_t sum_squared_differences(const uint8_t* a, const uint8_t* b, size_t count) {
  uint64_t total = 0;
  size_t i = 0;
#if HWY_TARGET != HWY_SCALAR
  constexpr size_t kChunk = 32768;  // this many times 255² still fits 31 bits
  const hn::ScalableTag<int16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const hn::RepartitionToWide<decltype(d)> wide;
  const size_t whole = count - count % Lanes(d);
  while (i < whole) {
    auto first = Zero(wide);
    auto second = Zero(wide);
    for (const size_t end = std::min(whole, i + kChunk); i < end; i += Lanes(d)) {
      const auto error = Sub(PromoteTo(d, LoadU(bytes, a + i)), PromoteTo(d, LoadU(bytes, b + i)));
      first = ReorderWidenMulAccumulate(wide, error, error, first, second);
    }
    total += GetLane(SumOfLanes(wide, Add(first, second)));
  }
#endif
  for (; i < count; ++i) total += (a[i] - b[i]) * (a[i] - b[i]);
  return total;
}

}  // namespace tessera::metrics::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::metrics {

HWY_EXPORT(sum_squared_differences);

uint64_t squared_error(ImageView original, ImageView decoded) {
  const auto sum = HWY_DYNAMIC_DISPATCH(sum_squared_differences);
  return sum(original.data, decoded.data, original.samples().size());
}

}  // namespace tessera::metrics
#endif
