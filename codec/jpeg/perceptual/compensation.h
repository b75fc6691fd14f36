#pragma once

#include "codec/jpeg/encoder/tile.h"

// Errors add up in the picture, so one that can't be avoided may be made up for by a coefficient
// that is chosen later. Each function here moves what such a coefficient aims at.
// `reciprocal_steps` turns a component's coefficients into levels.
namespace tessera::jpeg {

// From a distance a block is only the means of its quarters. Its three lowest AC coefficients set
// those, but each higher odd frequency leaves a trace in them too. This adds to the three a `share`
// of the trace that quantising is likely to take away.
void fold_losses(const PerPosition& reciprocal_steps, float share, SpectrumTile& spectrum);

// Cr and Cb both move a colour between blue and yellow. This adds to Cb's low AC coefficients a
// `share` of what Cr's lost.
void pass_losses(const SpectrumTile& cr, const LevelTile& cr_levels,
                 const PerPosition& reciprocal_steps, float share, SpectrumTile& cb);

// An MCU's lightness, which is in its `blocks`, averaged down to one block as its chroma was.
void average_lightness(const SampleTile* tiles, Size blocks, SampleTile& averaged);

struct alignas(64) AcLosses {
  // The sum, over the AC coefficients, of what each lost times the shading's coefficient. Light
  // isn't linear in the samples, so a loss where the block is bright outweighs an equal gain where
  // it is dark, and the block as a whole changes its brightness or tint.
  Lanes<float> of_light;
  Lanes<float> largest_level;  // 0 in a block that decodes flat
};

// `shading` is the spectrum of the block's lightness.
AcLosses measure_ac_losses(const SpectrumTile& spectrum, const LevelTile& levels,
                           const PerPosition& reciprocal_steps, const SpectrumTile& shading);

}  // namespace tessera::jpeg
