#pragma once

#include <string_view>

#include "codec/formats/picture/gain_map.h"
#include "codec/image/image.h"
#include "codec/image/orientation.h"

namespace tessera::formats {

enum class Format { kJpeg, kPng, kPnm, kBmp, kGif, kWebp, kTiff, kHeif, kAvif, kRaw };

// "jpeg", "png" and so on, as reports give it.
std::string_view format_name(Format format);

// What a file's headers say.
struct PhotoInfo {
  Format format = Format::kJpeg;
  Size size;                                        // as stored
  Orientation orientation = Orientation::kUpright;  // still to be applied to the pixels
  int channels = 3;          // of the decoded colour, 1 or 3; a probe gives the most
  size_t decoder_bytes = 0;  // the most that reading needs beside those pixels and the file
  int bits = 8;              // of a sample in the file, counted as 8 to 16
  bool alpha = false;        // some pixels may be transparent
  bool hdr_samples = false;  // PQ or HLG
  int frames = 1;            // or pages; only the first is decoded
  std::optional<GainMapInfo> gain_map = {};
  // The most rows that the reader holds while it resizes. Zero if it decodes the whole picture
  // first.
  int band_rows = 0;
  // `decoder_bytes` allows for this many threads, each of which needs `lane_bytes`.
  size_t lanes = 0;
  size_t lane_bytes = 0;
};

}  // namespace tessera::formats
