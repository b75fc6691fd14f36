#include "codec/jpeg/encoder/spectra.h"

#include <memory>

#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/quantize.h"

namespace tessera::jpeg {
namespace {

// Coefficients stay under 2048, which leaves four bits for a fraction.
constexpr float kStoredScale = 16;

constexpr PerPosition everywhere(float value) {
  PerPosition values{};
  values.fill(value);
  return values;
}

constexpr PerPosition kToStored = everywhere(kStoredScale);
constexpr PerPosition kFromStored = everywhere(1 / kStoredScale);

}  // namespace

SpectrumSource transform_on_demand(ImageView image, const Frame& frame,
                                   const Lightness* lightness) {
  const int blocks = frame.blocks_per_mcu();
  const int textures = lightness ? frame.components[0].blocks() : 0;
  return [=](ChunkPosition chunk, ChunkSpectra& spectra) {
    load_samples(image, frame, chunk, lightness, spectra.tiles.data());
    if (lightness) spectra.surroundings = load_surroundings(image, frame, chunk, *lightness);
    for (int i = 0; i < textures; ++i) spectra.textures[i] = measure_texture(spectra.tiles[i]);
    for (int i = textures; i < blocks; ++i) forward_dct(spectra.tiles[i], spectra.tiles[i]);
  };
}

SpectrumSource transform_once(ImageView image, const Frame& frame, const Lightness* lightness,
                              const Executor& executor) {
  const SpectrumSource source = transform_on_demand(image, frame, lightness);
  const int blocks = frame.blocks_per_mcu();
  const int textures = lightness ? frame.components[0].blocks() : 0;
  const auto tiles = std::make_shared<Buffer<LevelTile>>(chunk_count(frame) * blocks);
  const auto measured = std::make_shared<Buffer<Texture>>(chunk_count(frame) * textures);
  const auto around = std::make_shared<Buffer<Surroundings>>(lightness ? chunk_count(frame) : 0);
  const Strips strips(frame);
  executor.parallel_for(strips.count, [&](size_t strip) {
    ChunkSpectra spectra;
    strips.for_each_chunk(strip, [&](ChunkPosition chunk) {
      const size_t index = chunk_index(frame, chunk);
      source(chunk, spectra);
      std::copy_n(spectra.textures.begin(), textures, measured->data() + index * textures);
      if (lightness) (*around)[index] = spectra.surroundings;
      for (int i = 0; i < blocks; ++i) {
        quantize_nearest(spectra.tiles[i], kToStored, (*tiles)[index * blocks + i]);
      }
    });
  });
  return [=](ChunkPosition chunk, ChunkSpectra& spectra) {
    const size_t index = chunk_index(frame, chunk);
    std::copy_n(measured->data() + index * textures, textures, spectra.textures.begin());
    if (textures > 0) spectra.surroundings = (*around)[index];
    for (int i = 0; i < blocks; ++i) {
      dequantize((*tiles)[index * blocks + i], kFromStored, spectra.tiles[i]);
    }
  };
}

SpectrumSource transform_as_if_once(ImageView image, const Frame& frame,
                                    const Lightness* lightness) {
  return [source = transform_on_demand(image, frame, lightness), blocks = frame.blocks_per_mcu()](
             ChunkPosition chunk, ChunkSpectra& spectra) {
    source(chunk, spectra);
    LevelTile stored;
    for (int i = 0; i < blocks; ++i) {
      quantize_nearest(spectra.tiles[i], kToStored, stored);
      dequantize(stored, kFromStored, spectra.tiles[i]);
    }
  };
}

size_t stored_spectra_bytes(const Frame& frame) {
  return chunk_count(frame) *
         (frame.blocks_per_mcu() * sizeof(LevelTile) +
          frame.components[0].blocks() * sizeof(Texture) + sizeof(Surroundings));
}

}  // namespace tessera::jpeg
