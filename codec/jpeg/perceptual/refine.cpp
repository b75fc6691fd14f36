#include "codec/jpeg/perceptual/refine.h"

#include <cmath>
#include <numbers>

#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/encoder/forward_dct.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/refine.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

using Int = hn::Vec<Ints>;
using Basis = std::array<std::array<float, 8>, 8>;

// A coefficient under this many steps in every lane stays zero.
constexpr float kLeastWorthTrying = 0.3F;

const Basis& dct_basis() {
  static const Basis basis = [] {
    Basis rows{};
    for (int i = 0; i < 64; ++i) {
      const int u = i / 8;
      rows[u][i % 8] = std::cos(std::numbers::pi * (i % 8 + 0.5) * u / 8) / std::sqrt(u ? 4 : 8);
    }
    return rows;
  }();
  return basis;
}

// One vector's blocks.
struct Blocks {
  Float level[64];
  Float error[64];        // in steps
  Float scale[64];        // the root of the exposed worth
  Float plain_worth[64];  // the rest of the worth
  Float shown[64];        // by sample: the scaled error, times the exposure
  Float spread[64];       // by row and horizontal frequency: the exposure against the squared basis
  uint64_t occupied;
};

HWY_INLINE Float dot(const Float* values, int stride, const std::array<float, 8>& weights) {
  Float sum = values[0] * hn::Set(Floats(), weights[0]);
#pragma GCC unroll 7
  for (int i = 1; i < 8; ++i)
    sum = hn::MulAdd(values[i * stride], hn::Set(Floats(), weights[i]), sum);
  return sum;
}

HWY_INLINE std::array<float, 8> squared(std::array<float, 8> values) {
  for (float& value : values) value *= value;
  return values;
}

HWY_INLINE void load_blocks(const SpectrumTile& spectrum, const Refiner::Tables& tables,
                            const BlockWeights& weights, const LevelTile& levels, size_t lane,
                            Blocks& blocks, SpectrumTile& scaled) {
  const TrellisTables& trellis = tables.trellis;
  const Float low = load(weights.low, lane);
  const Float rise = load(weights.high, lane) - low;
  const Float bulge = load(weights.middle, lane) - low;
  blocks.occupied = 0;
  store(all(0), scaled.values[0], lane);
  for (int k = 1; k < 64; ++k) {
    const Float level = level_at(levels, k, lane);
    const Float steps = load(spectrum.values[k], lane) * all(trellis.reciprocal_steps[k]);
    const Float worth = hn::MulAdd(rise, all(trellis.high_share[k]),
                                   hn::MulAdd(bulge, all(trellis.middle_share[k]), low)) *
                        all(trellis.worth[k]);
    blocks.level[k] = level;
    blocks.error[k] = level - steps;
    blocks.scale[k] = hn::Sqrt(worth * all(tables.exposed_shares[k]));
    blocks.plain_worth[k] = worth * all(1 - tables.exposed_shares[k]);
    store(blocks.error[k] * blocks.scale[k], scaled.values[k], lane);
    const bool empty = hn::AllTrue(Floats(), hn::Abs(steps) < all(kLeastWorthTrying));
    blocks.occupied |= uint64_t{empty ? 0U : 1U} << k;
  }
}

HWY_INLINE void expose(const SpectrumTile& scaled, const SampleTile& exposure, size_t lane,
                       Blocks& blocks) {
  const Floats d;
  const Basis& basis = dct_basis();
  for (int y = 0; y < 8; ++y) {
    Float row[8];
#pragma GCC unroll 8
    for (int x = 0; x < 8; ++x) {
      row[x] = hn::Load(d, exposure[8 * y + x] + lane);
      blocks.shown[8 * y + x] = row[x] * hn::Load(d, scaled[8 * y + x] + lane);
    }
    for (int u = 0; u < 8; ++u) blocks.spread[8 * y + u] = dot(row, 1, squared(basis[u]));
  }
}

HWY_INLINE Int size_of(Float level) {
  const Ints d;
  return hn::Max(hn::ShiftRight<23>(hn::BitCast(d, hn::Abs(level))) - hn::Set(d, 126), hn::Zero(d));
}

// The first level after a position.
struct Next {
  Int position;
  Int size;
};

// The move, of -1, 0 or 1, with the least cost. The error's cost is move * slope + move^2 * bend.
HWY_INLINE Float best_move(Float level, Float slope, Float bend, int position, Int previous,
                           const Next& next, const float* symbol_costs, float keep_bonus) {
  const Floats d;
  const Ints ints;
  const Int here = hn::Set(ints, position);
  const auto symbol = [&](Int from, Int to, Int size) HWY_ATTR {
    return hn::GatherIndex(d, symbol_costs, hn::ShiftLeft<4>(to - from - hn::Set(ints, 1)) + size);
  };
  const Float skipped = symbol(previous, next.position, next.size);
  const Float onward = symbol(here, next.position, next.size) - hn::Set(d, keep_bonus);
  const auto bits = [&](Float value) HWY_ATTR {
    return hn::IfThenElse(value == hn::Zero(d), skipped,
                          symbol(previous, here, size_of(value)) + onward);
  };
  const Float one = hn::Set(d, 1);
  const Float up = bits(level + one) + slope;
  const Float down = bits(level - one) - slope;
  const Float move = hn::IfThenElse(up < down, one, hn::Neg(one));
  const auto allowed = hn::Abs(level + move) <= hn::Set(d, 1023);
  return hn::IfThenElseZero(hn::And(allowed, hn::Min(up, down) + bend < bits(level)), move);
}

HWY_INLINE void show_change(Float change, int u, int v, const SampleTile& exposure, size_t lane,
                            Blocks& blocks) {
  const Basis& basis = dct_basis();
  for (int y = 0; y < 8; ++y) {
    const Float in_row = change * all(basis[v][y]);
#pragma GCC unroll 8
    for (int x = 0; x < 8; ++x) {
      Float& shown = blocks.shown[8 * y + x];
      shown = hn::MulAdd(in_row * all(basis[u][x]), load(exposure.values[8 * y + x], lane), shown);
    }
  }
}

// Returns whether any level moved.
HWY_INLINE bool sweep_blocks(const Refiner::Tables& tables, const SampleTile& exposure, size_t lane,
                             Blocks& blocks, LevelTile& levels) {
  const Ints ints;
  const Basis& basis = dct_basis();
  const auto is_zero = [&](int k)
                           HWY_ATTR { return hn::RebindMask(ints, blocks.level[k] == all(0)); };
  Int previous[64];  // the position of the level before each, or 0
  previous[1] = hn::Zero(ints);
  for (int k = 1; k < 63; ++k)
    previous[k + 1] = hn::IfThenElse(is_zero(k), previous[k], hn::Set(ints, k));

  bool moved = false;
  Next next = {hn::Set(ints, 64), hn::Zero(ints)};
  for (int k = 63; k > 0; --k) {
    if ((blocks.occupied >> k & 1) == 0) continue;
    const int u = kZigzag[k] % 8;
    const int v = kZigzag[k] / 8;
    Float rows[8];
#pragma GCC unroll 8
    for (int y = 0; y < 8; ++y) rows[y] = dot(&blocks.shown[8 * y], 1, basis[u]);
    const Float scale = blocks.scale[k];
    const Float half_slope =
        hn::MulAdd(scale, dot(rows, 1, basis[v]), blocks.plain_worth[k] * blocks.error[k]);
    const Float bend = hn::MulAdd(scale * scale, dot(&blocks.spread[u], 8, squared(basis[v])),
                                  blocks.plain_worth[k]);
    const Float move = best_move(blocks.level[k], half_slope + half_slope, bend, k, previous[k],
                                 next, tables.symbol_costs.data(), tables.trellis.keep_bonus);
    blocks.level[k] += move;
    next = {hn::IfThenElse(is_zero(k), next.position, hn::Set(ints, k)),
            hn::IfThenElse(is_zero(k), next.size, size_of(blocks.level[k]))};
    if (hn::AllTrue(Floats(), move == all(0))) continue;

    moved = true;
    const hn::Rebind<int16_t, Ints> shorts;
    hn::Store(hn::DemoteTo(shorts, hn::ConvertTo(ints, blocks.level[k])), shorts, levels[k] + lane);
    blocks.error[k] += move;
    show_change(move * scale, u, v, exposure, lane, blocks);
  }
  return moved;
}

void refine_tile(const SpectrumTile& spectrum, const Refiner::Tables& tables,
                 const BlockWeights& weights, const SampleTile& exposure, int sweeps,
                 LevelTile& levels) {
  constexpr size_t kStep = hn::MaxLanes(Floats());
  Blocks blocks[kLanes / kStep];
  SpectrumTile scaled;
  for (size_t lane = 0; lane < kLanes; lane += kStep) {
    load_blocks(spectrum, tables, weights, levels, lane, blocks[lane / kStep], scaled);
  }
  restore_unrounded(scaled, scaled);
  for (size_t lane = 0; lane < kLanes; lane += kStep) {
    expose(scaled, exposure, lane, blocks[lane / kStep]);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      if (!sweep_blocks(tables, exposure, lane, blocks[lane / kStep], levels)) break;
    }
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(refine_tile);

Refiner::Refiner(const SymbolCosts& costs, const TrellisTables& tables,
                 const PerPosition& exposed_shares)
    : tables_{tables, exposed_shares} {
  for (size_t run = 0; run < 63; ++run) {
    for (size_t size = 1; size < 16; ++size) {
      tables_.symbol_costs[16 * run + size] = costs.by_run_and_size[run][size];
    }
    tables_.symbol_costs[16 * (run + 1)] = static_cast<float>(costs.end_of_block);
  }
}

void Refiner::refine(const SpectrumTile& spectrum, const BlockWeights& weights,
                     const SampleTile& exposure, int sweeps, LevelTile& levels) const {
  HWY_DYNAMIC_DISPATCH(refine_tile)(spectrum, tables_, weights, exposure, sweeps, levels);
}

}  // namespace tessera::jpeg
#endif
