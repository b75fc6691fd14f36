// Turns log-odds into chances, and outcomes into errors, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_CHANCES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_CHANCES_INL_H
#undef TESSERA_ARCHIVE_CHANCES_INL_H
#else
#define TESSERA_ARCHIVE_CHANCES_INL_H
#endif

#include "codec/archive/model/kernels-inl.h"
#include "codec/archive/model/range_coder.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

// A coefficient's size is its distance from the likeliest level, in steps that suit its scale. Node
// k of the first eight decides whether the size is above k, given that it is at least k. The other
// eight start with these, each for a size of 1 and then for larger ones.
inline constexpr int kSideNode = 0;
inline constexpr int kLowBitNode = 2;
inline constexpr int kEscapeSize = 8;

// The first n lanes.
inline constexpr auto kFirstLanes = [] {
  std::array<Eight, kEscapeSize + 2> masks{};
  for (int n = 0; n < kEscapeSize + 2; ++n) std::fill_n(masks[n].begin(), std::min(n, 8), -1);
  return masks;
}();

// Visited, then ones: by the size up to 2, the side, and the low bit plus one if there was one.
inline constexpr auto kSideOutcomes = [] {
  std::array<Table<std::array<Eight, 2>, 2, 3>, 3> outcomes{};
  for (int size = 1; size <= 2; ++size) {
    for (int up = 0; up < 2; ++up) {
      for (int low = 0; low < 3; ++low) {
        auto& [visited, ones] = outcomes[size][up][low];
        visited[kSideNode + size - 1] = -1;
        ones[kSideNode + size - 1] = -up;
        visited[kLowBitNode + size - 1] = -(low > 0);
        ones[kLowBitNode + size - 1] = -(low == 2);
      }
    }
  }
  return outcomes;
}();

// From log-odds x in 2048ths to a chance from 0 to 32767. The rarer outcome gets (1 - |x|/8)^4 / 2,
// which is near enough to the logistic function, and the priors are fitted to it.
HWY_INLINE Lanes chances_of(Lanes odds) {
  const Lanes root =
      splat(INT16_MAX) - shift_left<1>(magnitude(at_most(at_least(odds, -16'383), 16'383)));
  const Lanes square = multiply(root, root);
  const Lanes rarer = shift_right<1>(multiply(square, square));
  const Lanes likelier = splat(INT16_MAX) - rarer;
  return likelier + ((rarer - likelier) & shift_right<15>(odds));
}

template <int kLanes>
HWY_INLINE Lanes times_earlier(Lanes chances) {
  const Lanes certain = load(kFirstLanes[kLanes]) & splat(INT16_MAX);
  return multiply(chances, from_lane_before<kLanes>(chances) + certain);
}

// Every size gets a chance of at least 1, whatever the rounding did.
HWY_INLINE void set_bounds(Lanes chances, Bounds& bounds) {
  static constexpr Eight kFloors = {1, 2, 3, 4, 5, 6, 7, 8};
  Lanes up_to = splat(INT16_MAX) - times_earlier<4>(times_earlier<2>(times_earlier<1>(chances)));
  up_to = larger(up_to, from_lane_before<1>(up_to));
  up_to = larger(up_to, from_lane_before<2>(up_to));
  up_to = larger(up_to, from_lane_before<4>(up_to));
  store(multiply(up_to, splat(INT16_MAX - 8)) + load(kFloors),
        reinterpret_cast<int16_t*>(&bounds[1]));
}

HWY_INLINE int size_at(int position, const Bounds& bounds) {
  return kEscapeSize - count_above(load(reinterpret_cast<const int16_t*>(&bounds[1])), position);
}

// In 16384ths.
HWY_INLINE Lanes errors_of(Lanes chances, Lanes visited, Lanes ones) {
  return shift_right<1>((ones & splat(INT16_MAX)) - chances) & visited;
}

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
