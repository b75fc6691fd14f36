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

void average_tiles(const SampleTile* tiles, Size blocks, SampleTile& averaged) {
  const int right = blocks.width - 1;
  const int below = 8 * (blocks.height - 1);
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    for (int i = 0; i < 64; ++i) {
      const int x = i % 8 * blocks.width;
      const int y = i / 8 * blocks.height;
      const Lanes<float>* from = &tiles[y / 8 * blocks.width + x / 8].values[y % 8 * 8 + x % 8];
      const Float sum = load(from[0], lane) + load(from[right], lane) + load(from[below], lane) +
                        load(from[below + right], lane);
      store(sum * all(0.25F), averaged.values[i], lane);
    }
  }
}

void sum_ac_losses(const SpectrumTile& spectrum, const LevelTile& levels,
                   const PerPosition& reciprocals, const SpectrumTile& shading, AcLosses& losses) {
  alignas(64) PerPosition steps;
  for (size_t k = 0; k < 64; k += hn::Lanes(Floats())) {
    hn::Store(all(1) / hn::LoadU(Floats(), &reciprocals[k]), Floats(), &steps[k]);
  }
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    Float light[3] = {all(0), all(0), all(0)};
    Float largest = all(0);
    for (int first = 1; first < 64; first += 3) {
#pragma GCC unroll 3
      for (int i = 0; i < 3; ++i) {
        const int k = first + i;
        const Float level = level_at(levels, k, lane);
        const Float lost = hn::NegMulAdd(level, all(steps[k]), load(spectrum.values[k], lane));
        light[i] = hn::MulAdd(lost, load(shading.values[k], lane), light[i]);
        largest = hn::Max(largest, hn::Abs(level));
      }
    }
    store(light[0] + light[1] + light[2], losses.of_light, lane);
    store(largest, losses.largest_level, lane);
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
