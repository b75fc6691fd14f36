#pragma once

#include <functional>

#include "tools/fit_model/butteraugli.h"

namespace tessera::fit {

// One of the error maps behind the SSIMULACRA 2 score, with its weights.
struct ScoreMap {
  int scale = 0;
  double of_mean = 0;
  double of_fourth_norm = 0;
  Plane errors;
};

// The library's meter never holds the maps whole, so they are worked out again here. Both images
// are in colour, and their sides are multiples of 16.
void for_each_score_map(ImageView original, ImageView decoded,
                        const std::function<void(const ScoreMap& map)>& visit);

}  // namespace tessera::fit
