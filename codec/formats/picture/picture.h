#pragma once

#include <array>
#include <optional>

#include "codec/base/error.h"
#include "codec/formats/colour/colour_space.h"
#include "codec/formats/picture/metadata.h"
#include "codec/formats/picture/photo_info.h"
#include "codec/image/pixels.h"
#include "codec/image/resize.h"

namespace tessera::formats {

// All that a file holds. Nothing is lost on the way here unless a Conversion asked for it.
struct Picture {
  PhotoInfo info;
  Pixels pixels;
  std::optional<Cicp> hdr;  // PQ or HLG samples; otherwise the metadata's profile describes them
  Metadata metadata;        // the profile and the gain map too
  Region part;              // of the stored picture, that `pixels` shows
  Warnings warnings;
  bool salvaged = false;

  bool shows(const ResizePlan& plan) const {
    return pixels.size() == plan.size && part == plan.source;
  }

  // A copy of all else.
  Picture with_pixels(Pixels other) const {
    const auto& [of_file, own, space, described, shown, warned, was_salvaged] = *this;
    return {of_file, std::move(other), space, described, shown, warned, was_salvaged};
  }
};

// What the pixels' destination can take. Whatever it can't is converted, with a warning.
struct Conversion {
  bool keeps_alpha = true;
  int most_bits = 16;
  bool keeps_hdr = true;
  std::array<uint8_t, 3> background = {255, 255, 255};  // for what is flattened or missing
  bool keeps_gain_map = true;  // false saves decoding one, unless the pixels need it

  // To the opaque 8-bit pixels of an Image.
  static Conversion to_plain(std::array<uint8_t, 3> background = {255, 255, 255}) {
    return {false, 8, false, background, false};
  }
  bool operator==(const Conversion&) const = default;
};

}  // namespace tessera::formats
