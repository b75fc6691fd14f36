#pragma once

#include <random>
#include <vector>

#include "codec/archive/model/forecast.h"
#include "codec/archive/scans/mcu_row.h"
#include "codec/archive/scans/tables.h"

namespace tessera::archive::fit {

// The coefficients of a file's main picture.
struct Photo {
  explicit Photo(ByteSpan file);

  Frame frame;
  std::vector<Steps> steps;
  std::vector<McuRow> rows;
};

// One value as the model met it, and the decisions that coded it.
struct Example {
  std::array<int16_t, kInputs> inputs;
  std::array<int16_t, kGuesses> guesses;
  float target;  // less the forecast's origin, in steps
  uint16_t step;
  uint16_t shape;
  uint8_t debt;
  uint8_t role;
  uint8_t place;
  std::array<uint8_t, kNodes> visited;
  std::array<uint8_t, kNodes> ones;
};

// Codes random windows of the photos with these priors, and returns `count` examples, shuffled.
std::vector<Example> collect_examples(std::vector<Photo>& photos, const Priors& priors,
                                      size_t count, std::mt19937& random);

}  // namespace tessera::archive::fit
