#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "codec/formats/colour/colour_space.h"

namespace tessera::formats {

// The linear light that a display gives for PQ or HLG pixels, in units of the white of paper.
class HdrLight {
 public:
  explicit HdrLight(Cicp space);

  // `rgb` is on a scale of 65535.
  std::array<float, 3> operator()(const uint16_t* rgb) const {
    const float r = linear_[rgb[0] >> 4], g = linear_[rgb[1] >> 4], b = linear_[rgb[2] >> 4];
    if (!hlg_) return {r, g, b};
    // HLG leaves a gamma of 1.2 on luminance to the display.
    const float display =
        kHlgPeak / kReferenceWhite * std::pow(0.2627F * r + 0.678F * g + 0.0593F * b, 0.2F);
    return {display * r, display * g, display * b};
  }

 private:
  // In cd/m²: the white of paper in an HDR picture (ITU-R BT.2408), and HLG's nominal peak.
  static constexpr float kReferenceWhite = 203;
  static constexpr float kHlgPeak = 1000;

  bool hlg_;
  std::vector<float> linear_;  // by the top twelve bits of a sample
};

}  // namespace tessera::formats
