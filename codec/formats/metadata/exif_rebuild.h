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

// Leaves only tags that describe the picture, of the many that lay out a TIFF file's pixels.
void keep_descriptive_tags(Exif& exif);

// Removes the GPS directory and every tag that could hide a position.
void remove_location(Exif& exif, Warnings& warnings);

}  // namespace tessera::formats::metadata
