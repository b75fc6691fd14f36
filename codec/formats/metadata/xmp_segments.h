#pragma once

#include "codec/formats/metadata/xmp_edit.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// Appends the main and extended XMP, made true of the result. What one segment can't hold moves
// to the extension.
void append_xmp_segments(Bytes& out, const Metadata& metadata, const Changes& changes,
                         const TrailerSizes& trailer, Warnings& warnings);

}  // namespace tessera::formats::metadata
