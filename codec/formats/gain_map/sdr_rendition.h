#pragma once

#include <vector>

#include "codec/formats/colour/light.h"
#include "codec/formats/picture/gain_map.h"

namespace tessera::formats::gain_map {

// Makes the standard-range picture that a gain map gives for a PQ or HLG one. Threads may share it.
class SdrRendition {
 public:
  // `size` and `space` are the HDR picture's. The map must outlive it.
  SdrRendition(const GainMap& map, Size size, Cicp space);

  // `count` pixels of row `y` from column `left`, each `samples` long and on a scale of 65535: RGB
  // and perhaps alpha, which is copied. `out` may be `in`.
  void apply(const uint16_t* in, int count, int samples, int left, int y, uint16_t* out) const;

  // Of the result: sRGB's curve with the formula's primaries. Empty for sRGB.
  Bytes profile(bool grey, Warnings& warnings) const;

 private:
  const GainMap& map_;
  Size size_;
  HdrLight light_;
  Chromaticities primaries_;
  std::array<float, 9> to_primaries_;
  std::array<std::vector<float>, 3> dimming_;  // by the map's sample, in fine steps
  std::vector<uint16_t> encoded_;              // by the square root of linear light
};

}  // namespace tessera::formats::gain_map
