#pragma once

#include "codec/jpeg/encoder/recipe.h"
#include "codec/jpeg/perceptual/trellis.h"

namespace tessera::jpeg {

struct ComponentSteps {
  QuantTable steps{};
  PerPosition reciprocal_ideal{};  // of the steps before they are made whole or snapped
  TrellisTables trellis;
};

// The model's tables for one component. `busyness` is the image's mean of kActivity.
ComponentSteps fitted_steps(const Recipe& recipe, const Frame& frame, int component,
                            float busyness);

}  // namespace tessera::jpeg
