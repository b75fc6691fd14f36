#pragma once

#include "codec/base/buffer.h"
#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/jpeg/encoder/lightness.h"
#include "codec/jpeg/encoder/load_samples.h"
#include "codec/jpeg/encoder/texture.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// All that quantising a chunk needs. None of it depends on the quality. With a Lightness, the
// luma tiles are left as samples of it, because their luma depends on how chroma is quantised.
struct ChunkSpectra {
  std::array<SpectrumTile, kMaxTiles> tiles;
  std::array<Texture, kMaxLumaTiles> textures;  // only with a Lightness
  Surroundings surroundings;                    // likewise
};

// Any thread may call it, for any chunk, more than once.
using SpectrumSource = std::function<void(ChunkPosition chunk, ChunkSpectra& spectra)>;

// Transforms a chunk each time it is asked for. `image` must outlive the source.
SpectrumSource transform_on_demand(ImageView image, const Frame& frame, const Lightness* lightness);

// Transforms the whole image now and keeps it, in 16 bits, for a search over qualities.
SpectrumSource transform_once(ImageView image, const Frame& frame, const Lightness* lightness,
                              const Executor& executor);

// The very values that transform_once gives, worked out at each call and so with no memory.
SpectrumSource transform_as_if_once(ImageView image, const Frame& frame,
                                    const Lightness* lightness);

size_t stored_spectra_bytes(const Frame& frame);

}  // namespace tessera::jpeg
