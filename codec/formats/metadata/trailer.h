#pragma once

#include "codec/formats/metadata/xml.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// Finds the gain map and the video in what follows the main image, which ends at `image_end`, and
// lists anything else there as uncarried. `xmp` is the main image's, or null.
void read_trailer(ByteSpan file, size_t image_end, XmlElement* xmp, Metadata& metadata);

// The gain map that read_trailer finds. Quick for a file that has none.
ByteSpan find_gain_map(ByteSpan file);

}  // namespace tessera::formats::metadata
