#pragma once

#include "codec/formats/gain_map/iso.h"

// Apple's own gain map, as "Applying Apple HDR effect to your photos" defines it:
//   hdr = sdr * (1 + (headroom - 1) * L(g)), where L undoes the curve of BT.709.
namespace tessera::formats::gain_map {

// The formula for its samples once they are remapped. The headroom comes from the map's XMP, or
// else from the maker note in the photo's EXIF. Absent if neither gives one.
std::optional<Description> read_apple(std::string_view map_xmp, ByteSpan photo_exif);

// Makes the samples logarithms, as that formula expects.
void remap_apple(GainMap& map);

}  // namespace tessera::formats::gain_map
