#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/formats/picture/gain_map.h"
#include "codec/image/orientation.h"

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

  // A HEIF or AVIF file's, in place of `gain_map`. Where the pixels are PQ or HLG, they are what
  // its formula results in.
  std::shared_ptr<const GainMap> decoded_gain_map = {};

  // Where the container says how to turn the pixels, whatever the EXIF and XMP say.
  std::optional<Orientation> container_orientation = {};
};

}  // namespace tessera::formats
