#pragma once

#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// Adds a TIFF file's EXIF, XMP and IPTC. Every tag of its first directory is kept or listed as
// uncarried, except those that lay out its pixels.
void read_tiff_descriptions(ByteSpan file, Metadata& metadata);

}  // namespace tessera::formats::metadata
