#pragma once

#include <functional>

#include "codec/formats/picture/picture.h"
#include "codec/image/limits.h"

namespace tessera::formats {

// Takes a picture's rows from the top down, with a channel for each byte of a pixel.
using RowOutlet = std::function<void(ImageView rows)>;

struct DecodeSettings {
  ImageLimits limits;
  // Applied to each row as it is decoded, so that the whole picture never exists in a larger form
  // than its destination takes.
  Conversion conversion = {};
  bool salvage = false;
  // Of the picture as it is stored. A Decoder returns just that. A reader that can, does it as rows
  // are decoded, and sets Picture::part.
  std::optional<ResizePlan> resize = {};
  // False leaves the samples and the profile as they are stored, even if they don't suit each
  // other.
  bool reconcile_profile = true;
  // For CMYK with no profile: each ink takes away one primary, rather than printing as on a press.
  bool ideal_inks = false;
  // What the probe said and the plan relies on. A decoder that isn't trusted is held to it.
  std::optional<PhotoInfo> probed = {};
  // A reader may send its finished rows here, and then the picture's pixels have only a format.
  RowOutlet outlet = {};
};

}  // namespace tessera::formats
