#pragma once

#include "codec/base/error.h"
#include "codec/formats/picture/metadata.h"
#include "codec/image/orientation.h"

namespace tessera::formats {

// Damaged metadata never fails a photo: what can't be read is left out with a warning.
Metadata read_jpeg_metadata(ByteSpan file, Warnings& warnings);

// From the headers alone, for sizing a job. Upright if the file doesn't say.
Orientation read_jpeg_orientation(ByteSpan file);

// EXIF's orientation, else XMP's, else upright.
Orientation orientation_of(const Metadata& metadata);

// From the picture that the metadata describes to the stored pixels. Both are the same unless a
// container turns the pixels otherwise than the metadata says.
Orientation turn_to_stored(const Metadata& metadata);

// A TIFF file's descriptive tags and its EXIF and GPS directories, as Metadata::exif.
Bytes exif_from_tiff(ByteSpan file, Warnings& warnings);

}  // namespace tessera::formats
