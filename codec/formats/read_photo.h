#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "codec/base/error.h"
#include "codec/base/executor.h"
#include "codec/formats/metadata/metadata.h"
#include "codec/image/image.h"
#include "codec/image/limits.h"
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

struct ReadOptions {
  ImageLimits limits;
  std::array<uint8_t, 3> background = {255, 255, 255};
  bool salvage = false;
  // The share of the full width and height that the caller will resize to. Under 1, a reader may
  // return fewer pixels, though never so few that the resize shows it.
  double wanted_scale = 1;
  // False leaves the samples and the profile as they are stored, even if they don't suit each
  // other.
  bool reconcile_profile = true;
};

struct Photo {
  PhotoInfo info;
  Image pixels;  // as stored: grey or RGB, opaque
  // How much of `pixels` the photo covers. A reduced decode rounds its size up, so this can fall
  // just short of 1.
  double covered_width = 1;
  double covered_height = 1;
  Metadata metadata;
  Warnings warnings;
  bool salvaged = false;
};

// Reads headers only, so it is quick on any input. Throws as read_photo does.
PhotoInfo probe_photo(ByteSpan file, const ImageLimits& limits);

// The size of the pixels that read_photo returns for this ReadOptions::wanted_scale.
Size decoded_size(const PhotoInfo& info, double wanted_scale);

// The format comes from the bytes. Throws kUnsupported, kTooLarge or kUnprocessable.
Photo read_photo(ByteSpan file, const ReadOptions& options, const Executor& executor);

}  // namespace tessera::formats
