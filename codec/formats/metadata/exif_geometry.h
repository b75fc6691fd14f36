#pragma once

#include "codec/formats/metadata/changes.h"
#include "codec/formats/metadata/exif.h"

namespace tessera::formats::metadata {

// Sets each such field of `directory`, which was read from `bytes`, where it lies.
void set_field(Bytes& bytes, const TiffReader& tiff, const TiffDirectory& directory, uint16_t tag,
               uint64_t value);

// The entries after it move up, and nothing else moves. Invalidates what was read from `bytes`.
void remove_field(Bytes& bytes, TiffDirectory Exif::*directory, uint16_t tag);

// States the result's size, orientation, resolution and subject. No value moves.
void state_geometry(Bytes& exif, const Changes& changes);

}  // namespace tessera::formats::metadata
