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

// By band: the three lowest AC frequencies, and the other eleven of the first four diagonals.
struct alignas(64) LowFrequencies {
  std::array<Lanes<float>, 2> errors;    // as rounding_error counts them
  std::array<Lanes<float>, 2> energies;  // in squared steps
};

LowFrequencies measure_low_frequencies(const SpectrumTile& spectrum,
                                       const PerPosition& reciprocal_steps);

}  // namespace tessera::jpeg
