#pragma once

#include "codec/jpeg/perceptual/masking.h"
#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::jpeg {

struct ComponentSteps {
  QuantTable steps{};
  PerPosition in_zigzag_order{};
  PerPosition reciprocal_ideal{};  // of the steps before they follow the weights or are made whole
  TrellisTables trellis;
  float centre = 0;  // for block_weights
  float coarseness = 0;
  float dc_worth = 0;  // in bits, of an error of one step
  PerPosition exposed_shares{};
};

// The model's tables for one component. `masking` is the image's, by component.
ComponentSteps fitted_steps(const Recipe& recipe, const Frame& frame, int component,
                            const std::array<MaskingTotals, 3>& masking);

}  // namespace tessera::jpeg
