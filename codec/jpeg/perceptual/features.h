#pragma once

#include "codec/jpeg/encoder/spectra.h"
#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {

using Features = std::array<Lanes<float>, kFeatureCount>;

// Gives the features of a chunk's blocks. Each is near 0 for an ordinary block.
class FeatureFinder {
 public:
  FeatureFinder(const ChunkSpectra& spectra, int luma_blocks, bool has_colour,
                float coarseness = 0);

  // `error` is the block's rounding_error. The result lasts until the next call.
  const Features& of_block(int block, const Lanes<float>& error, const LowFrequencies& low = {});

  // How far the mean of the four MCUs around each is above its own, in one component's samples.
  const Lanes<float>& rise_around(int component) const { return found_.rises[component]; }

  // Each MCU's mean lightness, less 128.
  const Lanes<float>& lightness() const { return found_.lightness; }

  // What doesn't depend on a block's coefficients.
  struct alignas(64) Found {
    std::array<Features, kMaxTiles> features;
    std::array<Lanes<float>, 3> rises;
    Lanes<float> lightness;
  };

 private:
  Found found_;
};

}  // namespace tessera::jpeg
