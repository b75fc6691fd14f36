#include "codec/jpeg/perceptual/masking.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/masking.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

// The weights, as powers of two between `least` and `most`.
void run_network(const Features& features, const ChannelModel& channel, float centre, float least,
                 float most, BlockWeights& weights) {
  constexpr int kUnits = MaskingNetwork::kUnits;
  // As many sums at a time as the registers hold.
  constexpr int kGroup = HWY_TARGET <= HWY_AVX3 ? kUnits : 8;
  const MaskingNetwork& network = channel.network;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    Float low = all(-centre);
    Float high = low;
#pragma GCC unroll 32
    for (int i = 0; i < kFeatureCount; ++i) {
      low = hn::MulAdd(load(features[i], lane), all(channel.low_masking[i]), low);
      high = hn::MulAdd(load(features[i], lane), all(channel.high_masking[i]), high);
    }
    Float bands[kBandCount];
#pragma GCC unroll 4
    for (int band = 0; band < kBandCount; ++band) {
      bands[band] =
          hn::MulAdd(high - low, all(kHighMaskingShares[band]), low) + all(network.offsets[band]);
    }
    for (int first = 0; first < kUnits; first += kGroup) {
      Float units[kGroup];
#pragma GCC unroll 16
      for (int unit = 0; unit < kGroup; ++unit) units[unit] = all(network.thresholds[first + unit]);
      for (int i = 0; i < kFeatureCount; ++i) {
        const Float feature = load(features[i], lane);
#pragma GCC unroll 16
        for (int unit = 0; unit < kGroup; ++unit) {
          units[unit] =
              hn::MulAdd(feature, all(network.inputs[i * kUnits + first + unit]), units[unit]);
        }
      }
#pragma GCC unroll 64
      for (int i = 0; i < kGroup * kBandCount; ++i) {
        Float& band = bands[i % kBandCount];
        band = hn::MulAdd(hn::Max(units[i / kBandCount], all(0)),
                          all(network.outputs[first * kBandCount + i]), band);
      }
    }
    const auto weight = [&](Band band) HWY_ATTR {
      return rough_exp2(hn::Clamp(bands[band], all(least), all(most)));
    };
    store(weight(kDcBand), weights.dc, lane);
    store(weight(kLowBand), weights.low, lane);
    store(weight(kMiddleBand), weights.middle, lane);
    store(weight(kHighBand), weights.high, lane);
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(run_network);

BlockWeights block_weights(const Features& features, const ChannelModel& channel, float centre) {
  constexpr float kLeastLogWeight = -2;  // no block is given up, however well it seems masked
  constexpr float kMostLogWeight = 4;
  BlockWeights weights;
  HWY_DYNAMIC_DISPATCH(run_network)
  (features, channel, centre, kLeastLogWeight, kMostLogWeight, weights);
  return weights;
}

void MaskingTotals::add(const Features& features, const Lanes<float>& error,
                        const ChannelModel& channel, int lanes) {
  constexpr float kFurthest = 6;
  BlockWeights weights;
  HWY_DYNAMIC_DISPATCH(run_network)(features, channel, 0, -kFurthest, kFurthest, weights);
  std::array<Lanes<float>, kBandCount> counts;
  for (int lane = 0; lane < kLanes; ++lane) {
    counts[kDcBand][lane] = 1;
    counts[kLowBand][lane] = std::min(error[lane], 1.0F);
    counts[kMiddleBand][lane] = std::min(error[lane], 4.0F);
    counts[kHighBand][lane] = error[lane];
  }
  const std::array by_band = {&weights.dc, &weights.low, &weights.middle, &weights.high};
  for (int band = 0; band < kBandCount; ++band) {
    float count = 0;
    float roots = 0;
    for (int lane = 0; lane < lanes; ++lane) {
      count += counts[band][lane];
      roots += counts[band][lane] * std::sqrt((*by_band[band])[lane]);
    }
    counts_[band] += count;
    roots_[band] += roots;
  }
  for (int lane = 0; lane < lanes; ++lane) activity_ += error[lane] * features[kActivity][lane];
}

void MaskingTotals::add(const MaskingTotals& other) {
  for (int band = 0; band < kBandCount; ++band) {
    counts_[band] += other.counts_[band];
    roots_[band] += other.roots_[band];
  }
  activity_ += other.activity_;
}

float MaskingTotals::log_weight(Band band) const {
  return static_cast<float>(2 * std::log2(roots_[band] / counts_[band]));
}

float MaskingTotals::log_weight() const {
  return (log_weight(kLowBand) + log_weight(kMiddleBand) + log_weight(kHighBand)) / 3;
}

}  // namespace tessera::jpeg
#endif
