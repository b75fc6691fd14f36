#pragma once

#include <array>
#include <cstdint>

#include "codec/base/error.h"
#include "codec/base/executor.h"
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

}  // namespace tessera::formats
