#pragma once

#include "codec/base/error.h"
#include "codec/formats/metadata/exif.h"

namespace tessera::formats::metadata {

// Writes the directories out afresh, so that nothing else survives, in no more than a JPEG
// segment holds. Where that is too little the thumbnail goes and then the largest values, with a
// warning. `thumbnail` is a JPEG or empty.
Bytes rebuild_exif(Exif exif, ByteSpan thumbnail, Warnings& warnings);

// The same in no more than `capacity` bytes.
Bytes rebuild_exif(Exif exif, ByteSpan thumbnail, size_t capacity, Warnings& warnings);

// Removes what such a rebuild has no room for or can't follow, and names it.
std::vector<std::string> fit_exif(Exif& exif, size_t capacity);

// Whether GeoTIFF or its like places the picture on a map with this tag.
bool is_georeference(uint16_t tag);

// Leaves in the first directory only the usual tags that describe a picture.
void keep_descriptive_tags(Exif& exif);

// Removes the GPS directory and every tag that could hide a position.
void remove_location(Exif& exif, Warnings& warnings);

}  // namespace tessera::formats::metadata
