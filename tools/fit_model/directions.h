#pragma once

#include <vector>

#include "codec/jpeg/perceptual/model.h"

namespace tessera::fit {

// Constants that move together, and a move that costs about 0.05% of size at the optimum.
struct Direction {
  std::vector<float*> constants;
  float unit = 0;
};

// They point into `model`. The luma step at distance 2 stays, because quality stands for it.
std::vector<Direction> directions_of(jpeg::PerceptualModel& model);

}  // namespace tessera::fit
