#pragma once

#include <functional>

#include "codec/base/executor.h"
#include "codec/formats/heif/layout.h"

namespace tessera::formats::heif {

// The shown part of a decoded tile.
struct TilePart {
  const DecodedTile& tile;
  int from_left = 0;  // within the tile
  int from_top = 0;
  int to_left = 0;  // within the shown picture
  int to_top = 0;
  Size size;
};

struct MosaicResult {
  bool has_pixels = false;
  std::optional<Damage> damage;  // of the first tile that has any

  void add(const MosaicResult& later) {
    has_pixels |= later.has_pixels;
    if (!damage) damage = later.damage;
  }
};

// Decodes the tiles on the pool, a few at a time, and gives each to `use` on its own thread. Unless
// `salvage` is set, it throws at the first damage.
MosaicResult decode_mosaic(const Layout& layout, bool salvage, const Executor& executor,
                           const std::function<void(const TilePart&)>& use);

// The most that the decoders need at once, with any number of threads.
size_t mosaic_memory(const Layout& layout);

// A lane is one thread's run of tiles.
struct Lanes {
  size_t count = 1;
  size_t bytes = 0;  // of each
};

Lanes lanes_for(const Layout& layout, size_t most = SIZE_MAX);

struct MosaicSettings {
  bool salvage = false;
  size_t most_lanes = SIZE_MAX;
  // If set, the tiles are decoded in bands from the top. It is called after each, on the calling
  // thread, with the number of shown rows that are then complete.
  std::function<void(int bottom)> band_done = {};
};

MosaicResult decode_mosaic(const Layout& layout, const MosaicSettings& settings,
                           const Executor& executor,
                           const std::function<void(const TilePart&)>& use);

// The most shown rows in one such band.
int band_height(const Layout& layout, size_t most_lanes);

}  // namespace tessera::formats::heif
