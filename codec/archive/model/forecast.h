#pragma once

#include "codec/archive/model/plain_kernels.h"

namespace tessera::archive {

// What the network was told about one diagonal of a block, and what it concluded. An extent has
// lane 0.
struct alignas(64) Forecast {
  Inputs inputs;
  std::array<Eight, kGuesses> guesses;  // at the values, less the origin
  std::array<Layer, 8> hidden;
  std::array<Layer, 8> outputs;
  Eight origin;
  Eight means;  // in sixteenths of a step
};

inline constexpr int kPaid = kDebts - 1;

// What picks the biases of a coefficient's decisions, beside its place.
struct Setting {
  int shape;  // the scale, and where the mean lies between two levels
  // In a block's last diagonal, which isn't all zeros: the places left while it has been so far,
  // and then kPaid. Elsewhere 0.
  int debt;
};

// Which nodes had a decision, and which of those were ones, as masks.
struct Outcome {
  std::array<Eight, 2> visited{};
  std::array<Eight, 2> ones{};
};

}  // namespace tessera::archive
