#include "codec/jpeg/perceptual/dc_levels.h"

#include <bit>
#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/dc_levels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

// The range of DC whose samples a viewer doesn't clip.
constexpr float kBlackDc = -1024;
constexpr float kWhiteDc = 1016;

// Costs are whole numbers, so that the search along the chunk takes few cycles a block.
constexpr int kUnitsPerBit = 64;
constexpr float kMostBits = 1000;

// One block's two candidates, in each MCU.
struct alignas(64) Candidates {
  std::array<int32_t, kLanes + 1> lower;  // from the second place on; the first is for the start
  Lanes<int32_t> raising;                 // what the upper one adds to the cost of the error
  // In coding the difference, if this block takes the lower and the one before it the upper, if
  // both take the same, and if this takes the upper and that the lower.
  std::array<Lanes<int32_t>, 3> coding;
};

HWY_INLINE void find_candidates(const DcAims& aims, float step, size_t lane, Candidates& out) {
  const Float aim = hn::Clamp(load(aims.values, lane), all(kBlackDc - step), all(kWhiteDc + step));
  const Float lower = hn::Floor(aim * all(1 / step));
  const auto flat = load(aims.largest_level, lane) == all(0);
  const auto error = [&](Float level) HWY_ATTR {
    const Float value = level * all(step);
    const Float whole = hn::Floor(hn::MulAdd(value, all(1.0F / 8), all(0.5F))) * all(8);
    const Float steps = (hn::IfThenElse(flat, whole, value) - aim) * all(1 / step);
    return steps * steps;
  };
  Float raising = load(aims.worths, lane) * (error(lower + all(1)) - error(lower));
  // Pure white and black stay pure, whatever that costs.
  raising =
      hn::IfThenElse(hn::And(aim >= all(kWhiteDc - 0.5F), lower * all(step) < all(kWhiteDc - 4)),
                     all(-kMostBits), raising);
  raising = hn::IfThenElse(
      hn::And(aim <= all(kBlackDc + 0.5F), (lower + all(1)) * all(step) > all(kBlackDc + 3)),
      all(kMostBits), raising);
  hn::StoreU(hn::ConvertTo(Ints(), lower), Ints(), &out.lower[lane + 1]);
  hn::StoreU(
      hn::NearestInt(hn::Clamp(raising, all(-kMostBits), all(kMostBits)) * all(kUnitsPerBit)),
      Ints(), &out.raising[lane]);
}

HWY_INLINE hn::Vec<Ints> cost_of_size(const DcCosts& costs, hn::Vec<Ints> size) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Ints(), costs.by_size[hn::GetLane(size)]);
#else
  const hn::Repartition<uint8_t, Ints> bytes;
  return hn::And(hn::TableLookupBytes(hn::LoadDup128(bytes, costs.by_size.data()), size),
                 hn::Set(Ints(), 0xFF));
#endif
}

HWY_INLINE void cost_differences(const int32_t* before, const DcCosts& costs, size_t lane,
                                 Candidates& out) {
  const Ints d;
  const auto gap = hn::LoadU(d, &out.lower[lane + 1]) - hn::LoadU(d, before + lane);
#pragma GCC unroll 3
  for (int i = 0; i < 3; ++i) {
    const Float magnitude = hn::ConvertTo(Floats(), hn::Abs(gap + hn::Set(d, i - 1)));
    const auto size =
        hn::Max(hn::ShiftRight<23>(hn::BitCast(d, magnitude)) - hn::Set(d, 126), hn::Zero(d));
    hn::StoreU(cost_of_size(costs, size) * hn::Set(d, kUnitsPerBit / kCostsPerBit), d,
               &out.coding[i][lane]);
  }
}

// Viterbi's algorithm. With two states, only the difference between their costs matters.
template <int kBlocks>
HWY_INLINE void take_cheapest_path(std::array<Candidates, kBlocks>& candidates) {
  // For each block, bit 0 or 1 says whether its lower or upper state is best reached from the
  // upper.
  std::array<uint8_t, size_t{kBlocks} * kLanes> came_from;
  int32_t lead = 0;  // of the upper state
  for (int lane = 0; lane < kLanes; ++lane) {
#pragma GCC unroll 4
    for (int block = 0; block < kBlocks; ++block) {
      const Candidates& own = candidates[block];
      const int32_t level = own.coding[1][lane];
      // What it adds to reach each state from the upper one. Masks of the signs
      // stand for comparisons, which the compiler would turn into branches that can't be predicted.
      const int32_t to_lower = lead + own.coding[0][lane] - level;
      const int32_t to_upper = lead + level - own.coding[2][lane];
      came_from[lane * kBlocks + block] = (to_lower >> 31 & 1) | (to_upper >> 31 & 2);
      lead = own.raising[lane] + own.coding[2][lane] - level + (to_upper & to_upper >> 31) -
             (to_lower & to_lower >> 31);
    }
  }
  int upper = lead < 0 ? 1 : 0;
  for (int lane = kLanes - 1; lane >= 0; --lane) {
#pragma GCC unroll 4
    for (int block = kBlocks - 1; block >= 0; --block) {
      candidates[block].lower[lane + 1] += upper;
      upper = came_from[lane * kBlocks + block] >> upper & 1;
    }
  }
}

template <int kBlocks>
void search_blocks(const DcAims* aims, float step, const DcCosts& costs, LevelTile* levels) {
  std::array<Candidates, kBlocks> candidates;
  for (int block = 0; block < kBlocks; ++block) {
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      find_candidates(aims[block], step, lane, candidates[block]);
    }
  }
  candidates[kBlocks - 1].lower[0] = 0;
  for (int block = 0; block < kBlocks; ++block) {
    const int32_t* before =
        block == 0 ? candidates[kBlocks - 1].lower.data() : &candidates[block - 1].lower[1];
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      cost_differences(before, costs, lane, candidates[block]);
    }
  }
  // The chunk before isn't at hand, so the first difference is taken to be free.
  for (Lanes<int32_t>& coding : candidates[0].coding) coding[0] = 0;

  take_cheapest_path<kBlocks>(candidates);
  const hn::Rebind<int16_t, Ints> shorts;
  for (int block = 0; block < kBlocks; ++block) {
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      // A baseline difference has at most eleven bits.
      const auto chosen = hn::Clamp(hn::LoadU(Ints(), &candidates[block].lower[lane + 1]),
                                    hn::Set(Ints(), -1024), hn::Set(Ints(), 1023));
      hn::Store(hn::DemoteTo(shorts, chosen), shorts, levels[block][0] + lane);
    }
  }
}

void search_dc(std::span<const DcAims> aims, float step, const DcCosts& costs, LevelTile* levels) {
  const auto search = aims.size() == 1   ? search_blocks<1>
                      : aims.size() == 2 ? search_blocks<2>
                                         : search_blocks<4>;
  search(aims.data(), step, costs, levels);
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(search_dc);

DcCosts::DcCosts(const SymbolCounts& counts) {
  constexpr double kPriorSymbols = 4;  // of each size
  const double total = std::reduce(counts.begin(), counts.end(), 8 * kPriorSymbols);
  for (size_t size = 0; size < by_size.size(); ++size) {
    const double code = std::log2(total / (static_cast<double>(counts[size]) + kPriorSymbols));
    by_size[size] = std::min(
        255L, std::lround((std::max(code, 1.0) + static_cast<double>(size)) * kCostsPerBit));
  }
}

void choose_dc_levels(std::span<const DcAims> aims, float step, const DcCosts& costs,
                      LevelTile* levels) {
  HWY_DYNAMIC_DISPATCH(search_dc)(aims, step, costs, levels);
}

}  // namespace tessera::jpeg
#endif
