#pragma once

#include "codec/jpeg/core/huffman.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// The trellis counts in whole fractions of a bit.
inline constexpr int kCostsPerBit = 8;

// What AC symbols and their amplitudes cost, given how often each symbol was seen.
struct alignas(16) SymbolCosts {
  explicit SymbolCosts(const SymbolCounts& counts);

  std::array<std::array<uint8_t, 16>, 63> by_run_and_size{};  // size 0 costs nothing
  int end_of_block = 0;
};

// How one component is quantised. Arrays are in zigzag order.
struct TrellisTables {
  PerPosition reciprocal_steps{};
  PerPosition worth{};         // the cost of an error of one step
  PerPosition high_share{};    // from 0 to 1, of a block's high weight; its low one has the rest
  float keep_bonus = 0;        // taken from the cost of each level that isn't zero
  PerPosition middle_share{};  // the same for its middle weight
  // Shortcuts. A position stays zero unless a level would remove `least_gain` of error in some
  // lane, and a level isn't lowered if that adds `most_lowering`.
  float least_gain = 0;
  float most_lowering = 8 * kCostsPerBit;
};

// Each block's own factor on the worth, by band of frequency.
struct alignas(64) BlockWeights {
  Lanes<float> low;
  Lanes<float> high;
  Lanes<float> middle = {};
  Lanes<float> dc = {};  // not for the trellis
};

// Finds each lane's AC levels with the least cost in bits plus weighted squared error. A level is
// the nearest, zero, or one less where that shortens its amplitude. DC is rounded.
void quantize_trellis(const SpectrumTile& spectrum, const TrellisTables& tables,
                      const BlockWeights& weights, const SymbolCosts& costs, LevelTile& levels);

}  // namespace tessera::jpeg
