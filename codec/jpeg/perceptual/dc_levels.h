#pragma once

#include <span>

#include "codec/jpeg/perceptual/trellis.h"

namespace tessera::jpeg {

// What a difference between successive DC levels costs, given how often each size was seen.
struct alignas(16) DcCosts {
  explicit DcCosts(const SymbolCounts& counts = {});

  std::array<uint8_t, 16> by_size{};  // with the amplitude's bits, in the trellis's units
};

// What is wanted of one block's DC in each MCU of a chunk.
struct alignas(64) DcAims {
  Lanes<float> values;         // as coefficients
  Lanes<float> worths;         // in bits, of an error of one step
  Lanes<float> largest_level;  // of AC: with none, a block decodes to a whole sample value
};

// Rounds each DC of one component up or down, for the least cost over the chunk in bits plus
// weighted squared error. There is an aim and a tile for each of the component's blocks in an MCU.
void choose_dc_levels(std::span<const DcAims> aims, float step, const DcCosts& costs,
                      LevelTile* levels);

}  // namespace tessera::jpeg
