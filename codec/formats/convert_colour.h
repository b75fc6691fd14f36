#pragma once

#include "codec/base/executor.h"
#include "codec/formats/picture/picture.h"
#include "tessera/choices.h"

namespace tessera::formats {

// What becomes of a picture's colour space.
struct ColourPlan {
  OutputColour target = OutputColour::kKeep;
  // A profile of over 16 KiB gives way, with a warning: to a small one that shows the same colours,
  // or if there is none, to a conversion to sRGB.
  bool sheds_large_profile = false;

  bool converts() const { return target != OutputColour::kKeep; }
  bool may_change() const { return converts() || sheds_large_profile; }

  // Whether samples with this profile can stay as they are, with it. An empty profile is sRGB.
  bool accepts(ByteSpan icc, bool grey) const;

  // What convert_colour needs beside the picture and copies of its metadata.
  size_t working_bytes() const { return may_change() ? size_t{2} << 20 : 0; }
};

// Converts the pixels in place, in any sample format, and makes the profile, the EXIF, its
// thumbnail and the XMP true of them. PQ and HLG are first tone-mapped, into a copy. Grey stays
// grey, on sRGB's curve.
void convert_colour(Picture& picture, const ColourPlan& plan, const Executor& executor);

}  // namespace tessera::formats
