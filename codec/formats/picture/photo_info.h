#pragma once

#include <string_view>

#include "codec/image/image.h"
#include "codec/image/orientation.h"

namespace tessera::formats {

enum class Format { kJpeg, kPng, kPnm, kBmp, kGif, kWebp, kTiff, kHeif, kAvif };

// "jpeg", "png" and so on, as reports give it.
std::string_view format_name(Format format);

// What a file's headers say.
struct PhotoInfo {
  Format format = Format::kJpeg;
  Size size;                                        // as stored
  Orientation orientation = Orientation::kUpright;  // still to be applied to the pixels
  int channels = 3;          // of read_photo's pixels; a probe gives the most
  size_t decoder_bytes = 0;  // the most that reading needs beside those pixels and the file
};

}  // namespace tessera::formats
