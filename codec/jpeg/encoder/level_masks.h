#pragma once

#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// For each lane, a bit for each position from `first` to `last` whose level is at least
// `magnitude` from zero.
Lanes<uint64_t> level_masks(const LevelTile& tile, int first, int last, int magnitude);

}  // namespace tessera::jpeg
