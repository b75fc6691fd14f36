#include "codec/jpeg/encoder/texture.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/texture.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

Texture find_texture(const SampleTile& samples) {
  const hn::CappedTag<float, kLanes> d;
  Texture texture;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    auto total = hn::Zero(d);
    auto least = hn::Set(d, 1e9F);
    auto means = hn::Zero(d);
#pragma GCC unroll 4
    for (const int corner : {0, 4, 32, 36}) {
      auto sum = hn::Zero(d);
      auto squares = hn::Zero(d);
#pragma GCC unroll 16
      for (int i = 0; i < 16; ++i) {
        const auto sample = hn::Load(d, samples[corner + i / 4 * 8 + i % 4] + lane);
        sum += sample;
        squares = hn::MulAdd(sample, sample, squares);
      }
      const auto mean = sum * hn::Set(d, 1.0F / 16);
      const auto variance = hn::NegMulAdd(mean, mean, squares * hn::Set(d, 1.0F / 16));
      total += variance;
      means += mean;
      least = hn::Min(least, variance);
    }
    hn::Store(total * hn::Set(d, 0.25F), d, &texture.mean_variance[lane]);
    hn::Store(least, d, &texture.least_variance[lane]);
    hn::Store(means * hn::Set(d, 0.25F), d, &texture.mean[lane]);
  }
  return texture;
}

Lanes<float> sum_rounding_error(const SpectrumTile& spectrum, const PerPosition& reciprocals) {
  const hn::CappedTag<float, kLanes> d;
  Lanes<float> errors;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    const auto error_at = [&](int position) HWY_ATTR {
      const auto steps = hn::Load(d, spectrum[position] + lane) * hn::Set(d, reciprocals[position]);
      return hn::Min(steps * steps, hn::Set(d, 0.25F));
    };
    auto sum = hn::Zero(d);
    for (int k = 1; k < 64; k += 3) sum += error_at(k) + error_at(k + 1) + error_at(k + 2);
    hn::StoreU(sum, d, &errors[lane]);
  }
  return errors;
}

LowFrequencies sum_low_frequencies(const SpectrumTile& spectrum, const PerPosition& reciprocals) {
  const hn::CappedTag<float, kLanes> d;
  LowFrequencies sums;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    hn::Vec<decltype(d)> errors[2] = {hn::Zero(d), hn::Zero(d)};
    hn::Vec<decltype(d)> energies[2] = {hn::Zero(d), hn::Zero(d)};
#pragma GCC unroll 14
    for (int k = 1; k < 15; ++k) {
      const int band = k < 3 || k == 4 ? 0 : 1;
      const auto steps = hn::Load(d, spectrum[k] + lane) * hn::Set(d, reciprocals[k]);
      errors[band] += hn::Min(steps * steps, hn::Set(d, 0.25F));
      energies[band] += steps * steps;
    }
    for (int band = 0; band < 2; ++band) {
      hn::Store(errors[band], d, &sums.errors[band][lane]);
      hn::Store(energies[band], d, &sums.energies[band][lane]);
    }
  }
  return sums;
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(find_texture);
HWY_EXPORT(sum_rounding_error);
HWY_EXPORT(sum_low_frequencies);

Texture measure_texture(const SampleTile& samples) {
  return HWY_DYNAMIC_DISPATCH(find_texture)(samples);
}

Lanes<float> rounding_error(const SpectrumTile& spectrum, const PerPosition& reciprocal_steps) {
  return HWY_DYNAMIC_DISPATCH(sum_rounding_error)(spectrum, reciprocal_steps);
}

LowFrequencies measure_low_frequencies(const SpectrumTile& spectrum,
                                       const PerPosition& reciprocal_steps) {
  return HWY_DYNAMIC_DISPATCH(sum_low_frequencies)(spectrum, reciprocal_steps);
}

}  // namespace tessera::jpeg
#endif
