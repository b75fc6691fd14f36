#include "codec/jpeg/encoder/level_masks.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/level_masks.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

Lanes<uint64_t> find_masks(const LevelTile& tile, int first, int last, int magnitude) {
  const hn::CappedTag<int16_t, kLanes> d;
  const hn::RebindToUnsigned<decltype(d)> bits;
  const auto below = hn::Set(d, magnitude - 1);
  alignas(64) std::array<Lanes<uint16_t>, 4> quarters{};
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    for (int quarter = first / 16; quarter <= last / 16; ++quarter) {
      auto mask = hn::Zero(d);
#pragma GCC unroll 16
      for (int bit = 15; bit >= 0; --bit) {
        const auto level = hn::Abs(hn::Load(d, tile[16 * quarter + bit] + lane));
        mask = hn::ShiftLeft<1>(mask) - hn::VecFromMask(d, level > below);
      }
      hn::Store(hn::BitCast(bits, mask), bits, &quarters[quarter][lane]);
    }
  }

  const hn::CappedTag<uint64_t, kLanes> wide;
  const hn::Rebind<uint32_t, decltype(wide)> middle;
  const hn::Rebind<uint16_t, decltype(wide)> narrow;
  const auto band = hn::Set(wide, ~uint64_t{0} << first & ~uint64_t{0} >> (63 - last));
  Lanes<uint64_t> masks;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(wide)) {
    auto mask = hn::Zero(wide);
    for (int quarter = 3; quarter >= 0; --quarter) {
      const auto part = hn::PromoteTo(middle, hn::LoadU(narrow, &quarters[quarter][lane]));
      mask = hn::Or(hn::ShiftLeft<16>(mask), hn::PromoteTo(wide, part));
    }
    hn::StoreU(hn::And(mask, band), wide, &masks[lane]);
  }
  return masks;
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(find_masks);

Lanes<uint64_t> level_masks(const LevelTile& tile, int first, int last, int magnitude) {
  return HWY_DYNAMIC_DISPATCH(find_masks)(tile, first, last, magnitude);
}

}  // namespace tessera::jpeg
#endif
