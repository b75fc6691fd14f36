#pragma once

#include "tessera/tessera.h"

namespace tessera {

// An archive's original. Throws as restore_archive does, for all that the archive's fields show.
Task<Decompressed> plan_restore(ByteSpan file, const ImageLimits& limits, size_t threads);

}  // namespace tessera
