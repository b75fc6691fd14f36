#include "codec/jpeg/encoder/spectra.h"

#include <memory>

#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/load_samples.h"
#include "codec/jpeg/encoder/quantize.h"

namespace tessera::jpeg {
namespace {

// Coefficients stay under 2048, which leaves four bits for a fraction.
constexpr float kStoredScale = 16;

}  // namespace

SpectrumSource transform_on_demand(ImageView image, const Frame& frame) {
  return [=, blocks = frame.blocks_per_mcu()](ChunkPosition chunk, ChunkSpectra& spectra) {
    load_samples(image, frame, chunk, spectra.tiles.data());
    for (int i = 0; i < blocks; ++i) forward_dct(spectra.tiles[i], spectra.tiles[i]);
  };
}

SpectrumSource transform_once(const SpectrumSource& source, const Frame& frame,
                              const Executor& executor) {
  const int blocks = frame.blocks_per_mcu();
  const auto stored = std::make_shared<Buffer<LevelTile>>(chunk_count(frame) * blocks);
  PerPosition scale{};
  scale.fill(kStoredScale);
  const Strips strips(frame);
  executor.parallel_for(strips.count, [&](size_t strip) {
    ChunkSpectra spectra;
    strips.for_each_chunk(strip, [&](ChunkPosition chunk) {
      source(chunk, spectra);
      LevelTile* tiles = &(*stored)[chunk_index(frame, chunk) * blocks];
      for (int i = 0; i < blocks; ++i) quantize_nearest(spectra.tiles[i], scale, tiles[i]);
    });
  });
  return [=](ChunkPosition chunk, ChunkSpectra& spectra) {
    const LevelTile* tiles = &(*stored)[chunk_index(frame, chunk) * blocks];
    for (int i = 0; i < blocks; ++i) dequantize(tiles[i], 1 / kStoredScale, spectra.tiles[i]);
  };
}

size_t stored_spectra_bytes(const Frame& frame) {
  return chunk_count(frame) * frame.blocks_per_mcu() * sizeof(LevelTile);
}

}  // namespace tessera::jpeg
