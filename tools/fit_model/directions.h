#pragma once

#include <vector>

#include "codec/jpeg/perceptual/model.h"

namespace tessera::fit {

// Constants that move together, and a move that costs about 0.05% of size at the optimum.
struct Direction {
  std::vector<float*> constants;
  float unit = 0;
  bool scales = false;  // so the unit is a share of each constant
};

// They point into `model`. The luma step at distance 2 stays, because quality stands for it.
std::vector<Direction> table_directions(jpeg::PerceptualModel& model);
std::vector<Direction> source_directions(jpeg::PerceptualModel& model);
std::vector<Direction> exposure_directions(jpeg::PerceptualModel& model);

}  // namespace tessera::fit
