#include "codec/jpeg/perceptual/trellis.h"

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/trellis.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using vectors::HWY_NAMESPACE::nearest_int;

using Floats = hn::CappedTag<float, kLanes>;
using Ints = hn::RebindToSigned<Floats>;
using Float = hn::Vec<Floats>;
using Int = hn::Vec<Ints>;

// A path is its cost above a low byte that names its last node, so one minimum picks both.
constexpr int kCostShift = 8;
constexpr int kNodeBits = 0x3F;
constexpr int kLowered = 0x40;

constexpr float kDecisive = 1000;  // more than any symbol costs

constexpr int kTailGroup = 18;  // positions that are passed over together; a multiple of 9

// Only positions where some lane might keep a level become nodes. Node 0 is the block's start.
struct Nodes {
  int count = 1;
  std::array<ptrdiff_t, 64> position;
  Int path[64];  // the cheapest that ends with a level here
  Int came_from[64];
  Int nearest[64];  // signed
};

// The size category, placed to pick a cost straight into a path's second byte.
HWY_INLINE Int size_index(Float magnitude) {
  const Ints d;
  const Int exponent = hn::ShiftRight<23>(hn::BitCast(d, magnitude));
  return hn::ShiftLeft<kCostShift>(hn::Max(exponent - hn::Set(d, 126), hn::Zero(d)));
}

HWY_INLINE Int symbol_cost(const std::array<uint8_t, 16>& by_size, Int index) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Ints(), by_size[hn::GetLane(index) >> kCostShift] << kCostShift);
#else
  const hn::Repartition<uint8_t, Ints> bytes;
  return hn::TableLookupBytes(hn::LoadDup128(bytes, by_size.data()), index);
#endif
}

HWY_INLINE Int cheapest_arrival(const Nodes& nodes, int position, Int index,
                                const SymbolCosts& costs) {
  const auto* from_start = &costs.by_run_and_size[position - 1];
  const auto through = [&](int node) HWY_ATTR {
    return nodes.path[node] + symbol_cost(*(from_start - nodes.position[node]), index);
  };
  Int best = through(0);
  int node = 1;
  for (; node + 1 < nodes.count; node += 2) {
    best = hn::Min(best, hn::Min(through(node), through(node + 1)));
  }
  return node < nodes.count ? hn::Min(best, through(node)) : best;
}

HWY_INLINE Int as_path_cost(Float cost) {
  return hn::ShiftLeft<kCostShift>(nearest_int(hn::Min(cost, hn::Set(Floats(), kDecisive))));
}

// Costs are relative to the block with no levels, so a level's gain is the error that it removes.
HWY_INLINE void add_node(Nodes& nodes, int position, Float steps, Float worth,
                         const TrellisTables& tables, const SymbolCosts& costs) {
  const Floats d;
  const Ints ints;
  const Float one = hn::Set(d, 1);
  const Float exact = hn::Abs(steps);
  const Float level = hn::Min(hn::Round(exact), hn::Set(d, 1023));
  const Float gain =
      hn::MulAdd(worth * level, exact + exact - level, hn::Set(d, tables.keep_bonus));

  const Int index = size_index(level);
  Int best = cheapest_arrival(nodes, position, index, costs);
  const Int lower_index = size_index(hn::Max(level - one, one));
  const Float lowering = worth * ((exact - level) * hn::Set(d, 2) + one);
  const auto can_lower = hn::And(lower_index < index,
                                 hn::RebindMask(ints, lowering < hn::Set(d, tables.most_lowering)));
  if (!hn::AllFalse(ints, can_lower)) {
    const Int lowered = cheapest_arrival(nodes, position, lower_index, costs) +
                        as_path_cost(lowering) + hn::Set(ints, kLowered);
    best = hn::IfThenElse(can_lower, hn::Min(best, lowered), best);
  }
  best -= as_path_cost(hn::IfThenElse(level >= one, gain, hn::Set(d, -kDecisive)));

  const int node = nodes.count++;
  nodes.position[node] = position;
  nodes.came_from[node] = best;
  nodes.path[node] = hn::Or(hn::AndNot(hn::Set(ints, 0xFF), best), hn::Set(ints, node));
  nodes.nearest[node] = nearest_int(hn::CopySignToAbs(level, steps));
}

HWY_INLINE void store_levels(Int values, int16_t* levels) {
  const hn::Rebind<int16_t, Ints> shorts;
  hn::Store(hn::DemoteTo(shorts, values), shorts, levels);
}

HWY_INLINE void walk_back(const Nodes& nodes, int end_of_block, size_t lane, LevelTile& levels) {
  const Ints d;
  const Int ending = hn::Set(d, end_of_block << kCostShift);
  Int best = ending;
  for (int node = 1; node < nodes.count; ++node) {
    best = hn::Min(best, nodes.path[node] + (nodes.position[node] == 63 ? hn::Zero(d) : ending));
  }
  Int wanted = hn::And(best, hn::Set(d, kNodeBits));
  for (int node = nodes.count - 1; node > 0; --node) {
    const auto kept = wanted == hn::Set(d, node);
    const Int nearest = nodes.nearest[node];
    const Int sign = hn::Or(hn::BroadcastSignBit(nearest), hn::Set(d, 1));
    const auto lowered = hn::TestBit(nodes.came_from[node], hn::Set(d, kLowered));
    store_levels(hn::IfThenElseZero(kept, nearest - hn::IfThenElseZero(lowered, sign)),
                 levels[nodes.position[node]] + lane);
    wanted = hn::IfThenElse(kept, hn::And(nodes.came_from[node], hn::Set(d, kNodeBits)), wanted);
  }
}

void search_tile(const SpectrumTile& spectrum, const TrellisTables& tables,
                 const BlockWeights& weights, const SymbolCosts& costs, LevelTile& levels) {
  const Floats d;
  const hn::CappedTag<int16_t, 64 * kLanes> shorts;
#pragma GCC unroll 8
  for (size_t i = 0; i < 64 * kLanes; i += hn::Lanes(shorts))
    hn::Store(hn::Zero(shorts), shorts, reinterpret_cast<int16_t*>(&levels) + i);
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    const auto steps_at = [&](int position) HWY_ATTR {
      return hn::Load(d, spectrum[position] + lane) * hn::Set(d, tables.reciprocal_steps[position]);
    };
    const Float low = hn::Load(d, &weights.low[lane]);
    const Float rise = hn::Load(d, &weights.high[lane]) - low;
    const Float bulge = hn::Load(d, &weights.middle[lane]) - low;
    const auto worth_at = [&](int position) HWY_ATTR {
      return hn::MulAdd(rise, hn::Set(d, tables.high_share[position]),
                        hn::MulAdd(bulge, hn::Set(d, tables.middle_share[position]), low)) *
             hn::Set(d, tables.worth[position]);
    };
    // Most positions are zero in every lane. Finding them first takes no branches.
    uint64_t occupied = 0;
    const Float half_least_gain = hn::Set(d, tables.least_gain / 2);
    // The highest are usually all under half a step, which is quicker still to see.
    const auto all_vanish = [&](int from) HWY_ATTR {
      Float largest = hn::Zero(d);
#pragma GCC unroll 18
      for (int i = 0; i < kTailGroup; ++i) largest = hn::Max(largest, hn::Abs(steps_at(from - i)));
      return hn::AllTrue(d, largest < hn::Set(d, 0.5F));
    };
    int last = 63;
    while (last > 2 * kTailGroup && all_vanish(last)) last -= kTailGroup;
    for (; last > 0; last -= 9) {
#pragma GCC unroll 9
      for (int i = 0; i < 9; ++i) {
        const Float half_gain =
            (hn::Abs(steps_at(last - i)) - hn::Set(d, 0.5F)) * worth_at(last - i);
        occupied = 2 * (occupied + (hn::AllTrue(d, half_gain < half_least_gain) ? 0 : 1));
      }
    }
    store_levels(nearest_int(steps_at(0)), levels[0] + lane);

    Nodes nodes;
    nodes.position[0] = 0;
    nodes.path[0] = hn::Zero(Ints());
    for (; occupied != 0; occupied &= occupied - 1) {
      const int position = std::countr_zero(occupied);
      add_node(nodes, position, steps_at(position), worth_at(position), tables, costs);
    }
    walk_back(nodes, costs.end_of_block, lane, levels);
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(search_tile);

SymbolCosts::SymbolCosts(const SymbolCounts& counts) {
  // The standard table stands in for a few hundred symbols, so a small image has sane costs.
  constexpr double kPriorSymbols = 200;
  static const auto prior = standard_ac_table(false).codes();
  const double total = std::reduce(counts.begin(), counts.end(), kPriorSymbols);
  std::array<double, 256> bits{};
  for (int symbol = 0; symbol < 256; ++symbol) {
    const int length = prior[symbol].length > 0 ? prior[symbol].length : 16;
    const double seen = static_cast<double>(counts[symbol]) + kPriorSymbols / (1 << length);
    bits[symbol] = std::clamp(std::log2(total / seen), 1.0, 16.0);
  }
  for (int run = 0; run < 63; ++run) {
    const int skips = run / 16;
    for (int size = 1; size < 16; ++size) {
      const double cost = skips * bits[kSixteenZeros] + bits[run % 16 << 4 | size] + size;
      by_run_and_size[run][size] = std::min(255L, std::lround(cost * kCostsPerBit));
    }
  }
  end_of_block = static_cast<int>(std::lround(bits[kEndOfBlock] * kCostsPerBit));
}

void quantize_trellis(const SpectrumTile& spectrum, const TrellisTables& tables,
                      const BlockWeights& weights, const SymbolCosts& costs, LevelTile& levels) {
  HWY_DYNAMIC_DISPATCH(search_tile)(spectrum, tables, weights, costs, levels);
}

}  // namespace tessera::jpeg
#endif
