#pragma once

#include <string>
#include <vector>

#include "codec/base/bytes.h"

namespace tessera::formats {

// All that a file holds beside its pixels, free of its container's framing. Empty means absent.
// Spans point into the upload, which must outlive them.
struct Metadata {
  Bytes icc;                 // describes the decoded pixels
  Bytes exif;                // a TIFF structure, from its "II" or "MM"
  std::string xmp;           // the main packet
  std::string extended_xmp;  // reassembled
  Bytes iptc;                // IIM datasets
  ByteSpan gain_map;         // a complete JPEG, in the stored orientation
  ByteSpan video;            // a motion photo's MP4
  Bytes jfif;                // an APP0 payload, for its print resolution

  // Only a JPEG has these.
  Bytes comments;           // whole COM segments
  Bytes gain_map_segments;  // whole segments of the main image that belong to its gain map
  ByteSpan video_preamble;  // the start of a Samsung trailer that ends with `video`

  // What else the file holds, in words such as "a depth map". Unless the caller asked to strip
  // metadata, each becomes a warning.
  std::vector<std::string> uncarried;
};

}  // namespace tessera::formats
