#pragma once

#include "codec/archive/model/plain_kernels.h"

namespace tessera::archive {

// What the network was told about one place of a block, and what it concluded.
struct Forecast {
  alignas(32) Inputs inputs;
  alignas(32) Guesses guesses;
  alignas(32) Hidden hidden;
  int place;
  int base;   // dequantised, times four
  int mean;   // in sixteenths of a step
  int scale;  // of the coefficient's spread about the mean, in thirds of an octave
};

// What picks the biases of a coefficient's decisions, beside its place.
struct Setting {
  int shape;  // the scale, and where the mean lies between two levels
  int mood;   // how the diagonal has gone so far
};

}  // namespace tessera::archive
