#pragma once

#include "codec/jpeg/perceptual/model.h"
#include "tools/fit_model/corpus.h"

// What the masking networks learn from. A crop is encoded twice, with the weights in each cell of a
// grid disturbed in opposite ways. The metrics' own error maps then say what that did to each cell,
// so one run of Butteraugli teaches hundreds of lessons and not just one.
namespace tessera::fit {

struct ChangedBlock {
  int component = 0;
  jpeg::FeatureWeights features{};
  jpeg::PerBand errors{};  // the change in its squared error, in usual steps
};

// With the right weights, the blocks' weighted changes add up to the change in the loss.
struct Lesson {
  std::vector<ChangedBlock> blocks;
  float loss = 0;
};

struct CropLessons {
  std::vector<Lesson> luma;
  std::vector<Lesson> chroma;
};

// The crop's sides are multiples of 64.
CropLessons draw_lessons(const Picture& crop, const jpeg::PerceptualModel& model, double quality,
                         std::mt19937& random);

}  // namespace tessera::fit
