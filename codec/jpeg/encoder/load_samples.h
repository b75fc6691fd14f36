#pragma once

#include "codec/image/image.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// Converts a chunk's pixels to YCbCr (JFIF), averages the chroma down and fills a tile for each
// block of the MCU. Nothing is rounded. Pixels outside the image repeat its edge.
void load_samples(ImageView image, const Frame& frame, ChunkPosition chunk, SampleTile* tiles);

}  // namespace tessera::jpeg
