#pragma once

#include "codec/image/image.h"
#include "codec/jpeg/encoder/lightness.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// Converts a chunk's pixels to YCbCr (JFIF), averages the chroma down and fills a tile for each
// block of the MCU. Nothing is rounded. Pixels outside the image repeat its edge. Given
// `lightness`, the luma tiles hold that instead.
void load_samples(ImageView image, const Frame& frame, ChunkPosition chunk,
                  const Lightness* lightness, SampleTile* tiles);

// The MCUs above or below a chunk's, as means of every fourth row. All are less 128.
struct alignas(64) Neighbours {
  std::array<Lanes<float>, 2> nearest_blocks;  // the lightness of those that touch the chunk's
  std::array<Lanes<float>, 3> means;           // lightness, Cb and Cr
};

struct Surroundings {
  Neighbours above;
  Neighbours below;
};

Surroundings load_surroundings(ImageView image, const Frame& frame, ChunkPosition chunk,
                               const Lightness& lightness);

}  // namespace tessera::jpeg
