#pragma once

#include <string>

#include "codec/base/bytes.h"

namespace tessera::formats {

// All that a file holds beside its pixels, free of its container's framing. Empty means absent.
// Spans point into the upload, which must outlive them.
struct Metadata {
  Bytes icc;                 // describes the pixels as read_photo returns them
  Bytes exif;                // a TIFF structure, from its "II" or "MM"
  std::string xmp;           // the main packet
  std::string extended_xmp;  // reassembled
  Bytes iptc;                // IIM datasets
  ByteSpan gain_map;         // a complete JPEG, in the stored orientation
  ByteSpan video;            // a motion photo's MP4
};

}  // namespace tessera::formats
