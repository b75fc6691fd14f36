#pragma once

#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

PerPosition reciprocals_of(const QuantTable& steps);

// Rounds each coefficient to its nearest level (T.81 A.3.4).
void quantize_nearest(const SpectrumTile& spectrum, const PerPosition& reciprocal_steps,
                      LevelTile& levels);

void dequantize(const LevelTile& levels, const PerPosition& steps, SpectrumTile& spectrum);

// Makes the blocks that only fill out an MCU as cheap as can be: no AC, and no change of DC.
void blank_padding_blocks(const Frame& frame, ChunkPosition chunk, LevelTile* tiles);

}  // namespace tessera::jpeg
