#pragma once

#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// JPEG's luma isn't what the eye sees as lightness. In saturated colours chroma carries much of
// it, so whatever chroma loses shows as blur and blotches. The cure is to code chroma first, and
// then choose the luma that gives each pixel its lightness back.
//
// Lightness here is sqrt(sum of weight * (channel + pedestal)^2) - pedestal, which equals the value
// of a grey, and can be solved for luma.
struct Lightness {
  float red = 0;  // green has the rest
  float blue = 0;
  float pedestal = 0;

  float green() const { return 1 - red - blue; }
};

// The chroma samples of a chunk as a viewer will have them, before it upsamples.
struct DecodedChroma {
  SampleTile cb;
  SampleTile cr;
};

// Turns the lightness in each of an MCU's `blocks` into luma. A viewer clips to black and white,
// so samples that are there already move `overshoot` further out, where errors don't show.
void solve_luma(const Lightness& lightness, const DecodedChroma& chroma, Size blocks,
                float overshoot, SampleTile* tiles);

}  // namespace tessera::jpeg
