#pragma once

#include "codec/jpeg/encoder/spectra.h"
#include "codec/jpeg/perceptual/model.h"
#include "codec/jpeg/perceptual/trellis.h"

namespace tessera::jpeg {

using Features = std::array<Lanes<float>, kFeatureCount>;

// Gives the features of a chunk's blocks. Each is near 0 for an ordinary block.
class FeatureFinder {
 public:
  FeatureFinder(const ChunkSpectra& spectra, int luma_blocks, bool has_colour);

  // `error` is the block's rounding_error. The result lasts until the next call.
  const Features& of_block(int block, const Lanes<float>& error);

 private:
  int luma_blocks_;
  // By luma block, and then their mean, which chroma blocks take.
  std::array<Lanes<float>, kMaxLumaTiles + 1> activity_;
  std::array<Lanes<float>, kMaxLumaTiles + 1> calmest_;
  std::array<Lanes<float>, kMaxLumaTiles + 1> brightness_;
  Features features_;
};

// Means over one component's blocks, each counted by how much there is to code in it.
class MaskingTotals {
 public:
  void add(const Features& features, const Lanes<float>& error, const ChannelModel& channel,
           int lanes);
  void add(const MaskingTotals& other);

  float activity() const { return static_cast<float>(activity_ / count_); }
  float log_weight() const { return static_cast<float>(log_weight_ / count_); }

 private:
  double count_ = 0.01;  // an image with nothing to code is an ordinary one
  double activity_ = 0;
  double log_weight_ = 0;
};

// `centre` is taken from the weights' logarithms.
BlockWeights block_weights(const Features& features, const ChannelModel& channel, float centre);

}  // namespace tessera::jpeg
