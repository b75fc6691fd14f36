#pragma once

#include "codec/jpeg/perceptual/masking.h"
#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::jpeg {

struct ComponentSteps {
  QuantTable steps{};
  PerPosition in_zigzag_order{};
  PerPosition reciprocal_ideal{};  // of the steps before they are made whole or snapped
  TrellisTables trellis;
  float centre = 0;  // for block_weights
};

// The model's tables for one component. `masking` is the image's, by component.
ComponentSteps fitted_steps(const Recipe& recipe, const Frame& frame, int component,
                            const std::array<MaskingTotals, 3>& masking);

}  // namespace tessera::jpeg
