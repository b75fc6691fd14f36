#pragma once

#include <array>
#include <cstdint>

#include "codec/base/error.h"
#include "codec/base/executor.h"
#include "codec/formats/picture/geometry.h"
#include "codec/formats/picture/metadata.h"
#include "codec/formats/picture/photo_info.h"
#include "codec/image/limits.h"
#include "codec/image/orientation.h"

namespace tessera::formats {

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

// `photo` was read at geometry.scale() or more.
Image reshape(const Photo& photo, const Geometry& geometry, const Executor& executor);

// The same, but frees or reuses the photo's pixels.
Image take_reshaped(Photo& photo, const Geometry& geometry, const Executor& executor);

}  // namespace tessera::formats
