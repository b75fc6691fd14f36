#pragma once

#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// Of each lane's block.
struct alignas(64) Texture {
  Lanes<float> mean_variance;  // over its four quarters
  Lanes<float> least_variance;
  Lanes<float> mean;
};

Texture measure_texture(const SampleTile& samples);

// Each lane's squared AC error, in steps, if no coefficient's passed half a step.
Lanes<float> rounding_error(const SpectrumTile& spectrum, const PerPosition& reciprocal_steps);

}  // namespace tessera::jpeg
