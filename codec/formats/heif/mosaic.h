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
};

// Decodes the tiles on the pool, a few at a time, and gives each to `use` on its own thread. Unless
// `salvage` is set, it throws at the first damage.
MosaicResult decode_mosaic(const Layout& layout, bool salvage, const Executor& executor,
                           const std::function<void(const TilePart&)>& use);

// The most that the decoders need at once, with any number of threads.
size_t mosaic_memory(const Layout& layout);

}  // namespace tessera::formats::heif
