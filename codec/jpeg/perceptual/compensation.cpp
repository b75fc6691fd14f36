#include "codec/jpeg/perceptual/compensation.h"

#include "codec/jpeg/core/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/compensation.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

// The difference between the halves of each basis function, relative to that of frequency 1.
constexpr std::array<float, 8> kTrace = {1, 1, 0, -0.3512F, 0, 0.2346F, 0, -0.1989F};

// The trellis usually drops a coefficient of fewer steps than this.
constexpr float kUsuallyDropped = 0.6F;

void fold_tile(const PerPosition& reciprocals, float share, SpectrumTile& spectrum) {
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    Float traces[2][2] = {{all(0), all(0)}, {all(0), all(0)}};
#pragma GCC unroll 64
    for (int index = 0; index < 64; ++index) {
      const int u = index % 8;
      const int v = index / 8;
      if (std::max(u, v) < 2 || u + v > 8 || kTrace[u] * kTrace[v] == 0) continue;
      const int position = kZigzagPosition[index];
      const Float steps = load(spectrum.values[position], lane) * all(reciprocals[position]);
      const Float level =
          hn::IfThenElseZero(hn::Abs(steps) > all(kUsuallyDropped), hn::Round(steps));
      Float& trace = traces[v % 2][u % 2];
      trace = hn::MulAdd(steps - level, all(kTrace[u] * kTrace[v] / reciprocals[position]), trace);
    }
#pragma GCC unroll 3
    for (const int index : {1, 8, 9}) {
      Lanes<float>& aims = spectrum.values[kZigzagPosition[index]];
      store(hn::MulAdd(traces[index / 8][index % 8], all(share), load(aims, lane)), aims, lane);
    }
  }
}

void pass_tile(const SpectrumTile& cr, const LevelTile& levels, const PerPosition& reciprocals,
               float share, SpectrumTile& cb) {
  constexpr int kEnd = 15;  // past the fourth diagonal, chroma is nearly always zero
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    for (int k = 1; k < kEnd; ++k) {
      const Float lost = hn::NegMulAdd(level_at(levels, k, lane), all(1 / reciprocals[k]),
                                       load(cr.values[k], lane));
      store(hn::MulAdd(lost, all(share), load(cb.values[k], lane)), cb.values[k], lane);
    }
  }
}

template <int kAcross>
void average_blocks(const SampleTile* tiles, int down, SampleTile& averaged) {
  const int below = 8 * (down - 1);
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    for (int row = 0; row < 8; ++row) {
      const int y = row * down;
#pragma GCC unroll 8
      for (int column = 0; column < 8; ++column) {
        const int x = column * kAcross;
        const Lanes<float>* from = &tiles[y / 8 * kAcross + x / 8].values[y % 8 * 8 + x % 8];
        const Float sum = load(from[0], lane) + load(from[kAcross - 1], lane) +
                          load(from[below], lane) + load(from[below + kAcross - 1], lane);
        store(sum * all(0.25F), averaged.values[8 * row + column], lane);
      }
    }
  }
}

void average_tiles(const SampleTile* tiles, Size blocks, SampleTile& averaged) {
  (blocks.width == 1 ? average_blocks<1> : average_blocks<2>)(tiles, blocks.height, averaged);
}

// Fills in each lane's largest level, and returns a position from which all are zero.
HWY_INLINE int find_largest_levels(const LevelTile& levels, Lanes<float>& largest) {
  constexpr int kUsualEnd = 28;
  const hn::CappedTag<int16_t, kLanes> shorts;
  Lanes<int16_t> found;
  int end = kUsualEnd;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(shorts)) {
    auto most = hn::Zero(shorts);
#pragma GCC unroll 63
    for (int k = 63; k > 0; --k) {
      most = hn::Max(most, hn::Abs(hn::Load(shorts, levels[k] + lane)));
      if (k == kUsualEnd && !hn::AllTrue(shorts, most == hn::Zero(shorts))) end = 64;
    }
    hn::StoreU(most, shorts, &found[lane]);
  }
  for (int lane = 0; lane < kLanes; ++lane) largest[lane] = found[lane];
  return end;
}

void sum_ac_losses(const SpectrumTile& spectrum, const LevelTile& levels,
                   const PerPosition& reciprocals, const SpectrumTile& shading, AcLosses& losses) {
  const int end = find_largest_levels(levels, losses.largest_level);
  alignas(64) PerPosition steps;
  for (int k = 0; k < end; k += hn::Lanes(Floats())) {
    hn::Store(all(1) / hn::LoadU(Floats(), &reciprocals[k]), Floats(), &steps[k]);
  }
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    Float light[3] = {all(0), all(0), all(0)};
    const auto add = [&](int from, int to, const auto& lost_at) HWY_ATTR {
      for (int k = from; k < to; k += 3) {
#pragma GCC unroll 3
        for (int i = 0; i < 3; ++i) {
          light[i] = hn::MulAdd(lost_at(k + i), load(shading.values[k + i], lane), light[i]);
        }
      }
    };
    const auto whole = [&](int k) HWY_ATTR { return load(spectrum.values[k], lane); };
    add(1, end, [&](int k) HWY_ATTR {
      return hn::NegMulAdd(level_at(levels, k, lane), all(steps[k]), whole(k));
    });
    add(end, 64, whole);
    store(light[0] + light[1] + light[2], losses.of_light, lane);
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(fold_tile);
HWY_EXPORT(pass_tile);
HWY_EXPORT(average_tiles);
HWY_EXPORT(sum_ac_losses);

void fold_losses(const PerPosition& reciprocal_steps, float share, SpectrumTile& spectrum) {
  HWY_DYNAMIC_DISPATCH(fold_tile)(reciprocal_steps, share, spectrum);
}

void pass_losses(const SpectrumTile& cr, const LevelTile& cr_levels,
                 const PerPosition& reciprocal_steps, float share, SpectrumTile& cb) {
  HWY_DYNAMIC_DISPATCH(pass_tile)(cr, cr_levels, reciprocal_steps, share, cb);
}

void average_lightness(const SampleTile* tiles, Size blocks, SampleTile& averaged) {
  HWY_DYNAMIC_DISPATCH(average_tiles)(tiles, blocks, averaged);
}

AcLosses measure_ac_losses(const SpectrumTile& spectrum, const LevelTile& levels,
                           const PerPosition& reciprocal_steps, const SpectrumTile& shading) {
  AcLosses losses;
  HWY_DYNAMIC_DISPATCH(sum_ac_losses)(spectrum, levels, reciprocal_steps, shading, losses);
  return losses;
}

}  // namespace tessera::jpeg
#endif
