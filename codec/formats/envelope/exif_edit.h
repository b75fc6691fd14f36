#pragma once

#include "codec/formats/metadata/changes.h"

namespace tessera::formats::metadata {

// EXIF that is true of the result and fits in a JPEG segment; empty if none is left. Values are
// changed where they lie, because maker notes hold offsets that nobody else can mend. Only
// removing the location, or making room, writes the structure afresh.
Bytes carry_exif(Bytes exif, const Changes& changes, const Executor& executor, Warnings& warnings);

// The same for a file that takes `capacity` bytes of it.
Bytes carry_exif(Bytes exif, const Changes& changes, size_t capacity, const Executor& executor,
                 Warnings& warnings);

}  // namespace tessera::formats::metadata
