#pragma once

#include "codec/jpeg/perceptual/steps.h"

namespace tessera::jpeg {

// Lets the fitting tool disturb the choices for each block and see what comes of it. `block` is
// the index within an MCU. The encoding must run on one thread.
class BlockProbe {
 public:
  virtual ~BlockProbe() = default;

  virtual void before_choosing(ChunkPosition chunk, int block, const Features& features,
                               BlockWeights& weights) = 0;

  // `aims` is what the levels were chosen to come near.
  virtual void after_choosing(ChunkPosition chunk, int block, const ComponentSteps& steps,
                              const SpectrumTile& aims, LevelTile& levels) = 0;
};

}  // namespace tessera::jpeg
