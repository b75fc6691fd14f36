#pragma once

#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::jpeg {

// The levels of the balanced and max efforts. Sets the frame's steps. `frame` and `spectra` must
// outlive the result.
LevelSource perceptual_levels(const Recipe& recipe, Frame& frame, const SpectrumSource& spectra,
                              const Executor& executor);

}  // namespace tessera::jpeg
