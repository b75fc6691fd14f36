#pragma once

#include "codec/jpeg/perceptual/model.h"
#include "tools/fit_model/corpus.h"

// Each stage improves part of a model, from `count` trials. The same seed gives the same trials.
namespace tessera::fit {

using jpeg::PerceptualModel;

struct Run {
  const Corpus& corpus;
  int count;
  std::mt19937 random;
};

// Fits the steps, the worths, the compensations and the rest of what 4:2:0 uses.
void search_tables(Run run, PerceptualModel& model);

// Fits what only a JPEG upload uses, on the corpus's JPEGs.
void search_source(Run run, PerceptualModel& model);

// Fits what only effort=max uses.
void search_exposure(Run run, PerceptualModel& model);

// Trains the networks that weigh each block.
void train_masking(Run run, PerceptualModel& model);

// Makes quality N score as libjpeg's N does.
void calibrate(Run run, PerceptualModel& model);

// Fits the steps of 4:4:4, and when to choose it.
void choose_chroma(Run run, PerceptualModel& model);

}  // namespace tessera::fit
