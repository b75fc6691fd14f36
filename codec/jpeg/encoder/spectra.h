#pragma once

#include "codec/base/buffer.h"
#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/jpeg/encoder/tile.h"
#include "codec/jpeg/perceptual/texture.h"

namespace tessera::jpeg {

// All that quantising a chunk needs. None of it depends on the quality.
struct ChunkSpectra {
  std::array<SpectrumTile, kMaxTiles> tiles;
  std::array<Texture, kMaxLumaTiles> textures;  // unset at the fast effort
};

// Any thread may call it, for any chunk, more than once.
using SpectrumSource = std::function<void(ChunkPosition chunk, ChunkSpectra& spectra)>;

// Transforms a chunk each time it is asked for. `image` must outlive the source.
SpectrumSource transform_on_demand(ImageView image, const Frame& frame, Effort effort);

// Transforms the whole image now and keeps it, in 16 bits, for a search over qualities.
SpectrumSource transform_once(ImageView image, const Frame& frame, Effort effort,
                              const Executor& executor);

size_t stored_spectra_bytes(const Frame& frame);

}  // namespace tessera::jpeg
