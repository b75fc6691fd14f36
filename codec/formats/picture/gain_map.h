#pragma once

#include <array>
#include <optional>

#include "codec/formats/colour/mix.h"
#include "codec/image/image.h"

namespace tessera::formats {

// How a gain map's samples lead from the standard-range picture to the HDR one (ISO 21496-1). For
// a sample g from 0 to 1, and in linear light:
//   hdr = (sdr + sdr_offset) * 2^(least + (most - least) * g^(1 / gamma)) - hdr_offset
struct GainFormula {
  struct Channel {
    double least = 0;
    double most = 0;
    double gamma = 1;
    double sdr_offset = 0;
    double hdr_offset = 0;

    bool operator==(const Channel&) const = default;
  };

  std::array<Channel, 3> channels = {};
  // In stops over white: the screens on which none of the gain shows, and on which all of it does.
  double sdr_headroom = 0;
  double hdr_headroom = 0;
  // The colorants of the light in the formula, where they aren't the picture's own.
  std::optional<Mix> primaries = {};

  bool is_uniform() const { return channels[0] == channels[1] && channels[1] == channels[2]; }
};

// It has a size of its own. As decoded it covers the whole of the stored picture, and after
// gain_map::settle it matches the result's pixels.
struct GainMap {
  Image samples;
  GainFormula formula;
};

// What a file's headers say of its gain map. A JPEG's isn't decoded with it, and so has no size.
struct GainMapInfo {
  Size size;
  int channels = 1;
  size_t decoder_bytes = 0;  // the most that reading it needs beside two copies of its samples
  // The stored picture is the HDR one, so a standard-range result needs the map in any case.
  bool makes_sdr = false;
};

// How Metadata::uncarried starts an entry about a gain map.
inline constexpr std::string_view kGainMapInWords = "an HDR gain map";

}  // namespace tessera::formats
