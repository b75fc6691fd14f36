#pragma once

#include "codec/formats/metadata/xml.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// Finds the gain map and the video in what follows the main image, which ends at `image_end`, and
// lists anything else there as uncarried. `xmp` is the main image's, or null.
void read_trailer(ByteSpan file, size_t image_end, XmlElement* xmp, Metadata& metadata);

// The gain map that read_trailer finds. Quick for a file that has none.
ByteSpan find_gain_map(ByteSpan file);

// What a JPEG's headers announce, where `file` is only its start and stops within the main image.
struct Promised {
  bool gain_map = false;
  bool video = false;
};
Promised promised_beyond(ByteSpan file);

// A Samsung trailer that came from a HEIC counts from the start of the file to the video.
void restate_video_offset(Bytes& file, size_t video_start);

}  // namespace tessera::formats::metadata
