#include "codec/jpeg/perceptual/masking.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/masking.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

// Narrow vectors go in pairs, which halves the loads of the network's constants.
constexpr int kVectors = hn::MaxLanes(Floats()) < kLanes ? 2 : 1;

// sums[j] += the sum over i of inputs[i] * factor(i, j)
template <size_t kInputs, int kSums, typename Factor>
HWY_INLINE void add_products(const std::array<Lanes<float>, kInputs>& inputs, size_t lane,
                             const Factor& factor, Float (&sums)[kSums][kVectors]) {
#pragma GCC unroll 4
  for (size_t i = 0; i < kInputs; ++i) {
#pragma GCC unroll 16
    for (int n = 0; n < kSums * kVectors; ++n) {
      Float& sum = sums[n / kVectors][n % kVectors];
      sum = hn::MulAdd(load(inputs[i], lane + n % kVectors * hn::Lanes(Floats())),
                       all(factor(i, n / kVectors)), sum);
    }
  }
}

HWY_INLINE void run_hidden_layer(const Features& features, const MaskingNetwork& network,
                                 size_t lane,
                                 std::array<Lanes<float>, MaskingNetwork::kUnits>& units) {
  constexpr int kUnits = MaskingNetwork::kUnits;
  constexpr int kGroup = kVectors == 1 ? 8 : 4;  // eight sums keep the multipliers busy
  for (int first = 0; first < kUnits; first += kGroup) {
    Float sums[kGroup][kVectors];
#pragma GCC unroll 8
    for (int n = 0; n < kGroup * kVectors; ++n) {
      sums[n / kVectors][n % kVectors] = all(network.thresholds[first + n / kVectors]);
    }
    add_products(
        features, lane,
        [&](size_t i, int unit) { return network.inputs[i * kUnits + first + unit]; }, sums);
#pragma GCC unroll 8
    for (int n = 0; n < kGroup * kVectors; ++n) {
      store(hn::Max(sums[n / kVectors][n % kVectors], all(0)), units[first + n / kVectors],
            lane + n % kVectors * hn::Lanes(Floats()));
    }
  }
}

// The weights, as powers of two between `least` and `most`.
void run_network(const Features& features, const ChannelModel& channel, float centre, float least,
                 float most, BlockWeights& weights) {
  const MaskingNetwork& network = channel.network;
  const std::array by_band = {&weights.dc, &weights.low, &weights.middle, &weights.high};
  alignas(64) std::array<Lanes<float>, MaskingNetwork::kUnits> units;
  for (size_t lane = 0; lane < kLanes; lane += kVectors * hn::Lanes(Floats())) {
    run_hidden_layer(features, network, lane, units);
    Float ends[2][kVectors];
#pragma GCC unroll 2
    for (int v = 0; v < kVectors; ++v) ends[0][v] = ends[1][v] = all(-centre);
    add_products(
        features, lane,
        [&](size_t i, int end) {
          return (end == 0 ? channel.low_masking : channel.high_masking)[i];
        },
        ends);
    Float bands[kBandCount][kVectors];
#pragma GCC unroll 8
    for (int n = 0; n < kBandCount * kVectors; ++n) {
      const int band = n / kVectors;
      const Float low = ends[0][n % kVectors];
      bands[band][n % kVectors] =
          hn::MulAdd(ends[1][n % kVectors] - low, all(kHighMaskingShares[band]), low) +
          all(network.offsets[band]);
    }
    add_products(
        units, lane,
        [&](size_t unit, int band) { return network.outputs[unit * kBandCount + band]; }, bands);
#pragma GCC unroll 8
    for (int n = 0; n < kBandCount * kVectors; ++n) {
      store(rough_exp2(hn::Clamp(bands[n / kVectors][n % kVectors], all(least), all(most))),
            *by_band[n / kVectors], lane + n % kVectors * hn::Lanes(Floats()));
    }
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
