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

// The logarithm of each block's weight.
Lanes<float> log_weights(const Features& features, const FeatureWeights& masking);

// `centre` is taken from the logarithms first.
BlockWeights block_weights(const Features& features, const ChannelModel& channel, float centre);

}  // namespace tessera::jpeg
