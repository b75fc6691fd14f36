#pragma once

#include "codec/formats/picture/metadata.h"

// What EXIF says of the colour space.
namespace tessera::formats::metadata {

// For RGB pixels that have no profile. A camera set to Adobe RGB says so only here (DCF 2.0, option
// files), and a TIFF may name its primaries. Empty for sRGB.
Bytes profile_implied_by(ByteSpan exif);

inline void supply_implied_profile(Metadata& of_rgb) {
  if (of_rgb.icc.empty()) of_rgb.icc = profile_implied_by(of_rgb.exif);
}

// Makes EXIF true of pixels that have been converted: to sRGB, or else to a profile's space.
void state_colour_space(Bytes& exif, bool srgb);

}  // namespace tessera::formats::metadata
