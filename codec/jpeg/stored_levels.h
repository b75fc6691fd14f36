#pragma once

#include <memory>

#include "codec/base/executor.h"
#include "codec/image/limits.h"
#include "codec/image/orientation.h"
#include "codec/jpeg/encoder/trimmed_levels.h"

namespace tessera::jpeg {

// An uploaded JPEG's own levels, ready to be coded again.
struct StoredLevels {
  std::unique_ptr<TrimmedLevels> levels;  // null if they can't be
  const char* obstacle = "";              // why not, as a clause
  bool oriented = false;                  // false if that would have moved the block grid
};

// Throws for a damaged file.
StoredLevels read_stored_levels(ByteSpan file, Orientation orientation, const ImageLimits& limits,
                                const Executor& executor);

// Whether our own decoder takes the file, a band at a time. If not, libjpeg-turbo reads it, and
// holds a second copy of the levels.
bool reads_in_bands(ByteSpan file, const ImageLimits& limits);

}  // namespace tessera::jpeg
