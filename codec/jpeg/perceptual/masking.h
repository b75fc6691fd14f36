#pragma once

#include "codec/jpeg/perceptual/features.h"
#include "codec/jpeg/perceptual/trellis.h"

// How much an error in each block matters, given its features.
namespace tessera::jpeg {

// How much of high_masking each band takes. It takes the rest from low_masking.
inline constexpr PerBand kHighMaskingShares = {0, 0, 0.5F, 1};

// `centre` is taken from the weights' logarithms.
BlockWeights block_weights(const Features& features, const ChannelModel& channel, float centre);

// Means over one component's blocks, each counted by how much there is to code in it.
class MaskingTotals {
 public:
  void add(const Features& features, const Lanes<float>& error, const ChannelModel& channel,
           int lanes);
  void add(const MaskingTotals& other);

  float activity() const { return static_cast<float>(activity_ / counts_[kHighBand]); }

  // The log of the weight that suits a band's steps, and the mean of that over the AC bands.
  float log_weight(Band band) const;
  float log_weight() const;

 private:
  static constexpr double kPrior = 0.01;  // an image with nothing to code is an ordinary one

  std::array<double, kBandCount> counts_ = {kPrior, kPrior, kPrior, kPrior};
  std::array<double, kBandCount> roots_ = counts_;  // of the weights
  double activity_ = 0;
};

}  // namespace tessera::jpeg
