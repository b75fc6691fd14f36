#pragma once

#include "codec/formats/metadata/exif.h"

namespace tessera::formats::metadata {

// Through the last byte that isn't zero or that any offset leads to. The thumbnail's own data
// counts only where it isn't zero, so that it can be wiped and replaced.
size_t used_bytes(const Exif& exif);

}  // namespace tessera::formats::metadata
