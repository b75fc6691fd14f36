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

}  // namespace tessera::jpeg
