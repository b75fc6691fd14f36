#pragma once

#include <cstdint>
#include <vector>

#include "codec/formats/colour/light.h"

namespace tessera::formats {

// Turns PQ or HLG pixels, which look grey and flat when shown as they are, into sRGB.
class ToneMap {
 public:
  explicit ToneMap(Cicp space);

  // Pixels are `samples` long, on a scale of 65535: RGB and perhaps alpha, which is not mapped.
  void apply(const uint16_t* in, int pixels, int samples, uint8_t* out) const;
  void apply(const uint16_t* in, int pixels, int samples, uint16_t* out) const;

  static Warning warning();

 private:
  // Linear sRGB, in the steps of the tables below.
  std::array<float, 3> fitted_light(const uint16_t* pixel) const;

  HdrLight light_;
  std::array<float, 9> to_srgb_;
  std::vector<uint8_t> encoded_;  // by linear light, in even steps from black to white
  std::vector<float> encoded_wide_;
};

inline uint8_t narrow_sample(uint16_t sample) { return (sample + 128) / 257; }

}  // namespace tessera::formats
