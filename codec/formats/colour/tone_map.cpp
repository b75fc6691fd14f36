#include "codec/formats/colour/tone_map.h"

#include <algorithm>
#include <cmath>

namespace tessera::formats {
namespace {

constexpr int kLightSteps = 8192;

// The factor that leaves shadows and midtones alone and bends the rest smoothly towards white.
float highlight_gain(float brightest) {
  constexpr float kKnee = 0.5F;
  if (brightest <= kKnee) return 1;
  const float excess = (brightest - kKnee) / (1 - kKnee);
  return (kKnee + (1 - kKnee) * excess / (1 + excess)) / brightest;
}

}  // namespace

ToneMap::ToneMap(Cicp space)
    : light_(space),
      to_srgb_(matrix_to_srgb(space.chromaticities().value_or(kSrgbChromaticities))),
      encoded_(kLightSteps + 1),
      encoded_wide_(kLightSteps + 1) {
  for (int i = 0; i <= kLightSteps; ++i) {
    const double light = static_cast<double>(i) / kLightSteps;
    const double signal =
        light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    encoded_[i] = std::lround(255 * signal);
    encoded_wide_[i] = static_cast<float>(65535 * signal);
  }
}

inline std::array<float, 3> ToneMap::fitted_light(const uint16_t* pixel) const {
  const auto [r, g, b] = light_(pixel);
  std::array<float, 3> light{};
  for (int c = 0; c < 3; ++c) {
    light[c] = r * to_srgb_[c] + g * to_srgb_[3 + c] + b * to_srgb_[6 + c];
  }
  const float gain = kLightSteps * highlight_gain(std::ranges::max(light));
  for (float& channel : light) channel = std::clamp<float>(channel * gain, 0, kLightSteps);
  return light;
}

void ToneMap::apply(const uint16_t* in, int pixels, int samples, uint8_t* out) const {
  for (int x = 0; x < pixels; ++x, in += samples, out += samples) {
    const std::array<float, 3> light = fitted_light(in);
    for (int c = 0; c < 3; ++c) out[c] = encoded_[static_cast<int>(light[c])];
    if (samples == 4) out[3] = narrow_sample(in[3]);
  }
}

void ToneMap::apply(const uint16_t* in, int pixels, int samples, uint16_t* out) const {
  for (int x = 0; x < pixels; ++x, in += samples, out += samples) {
    const std::array<float, 3> light = fitted_light(in);
    for (int c = 0; c < 3; ++c) {
      const int step = std::min(static_cast<int>(light[c]), kLightSteps - 1);
      const float below = encoded_wide_[step], above = encoded_wide_[step + 1];
      out[c] = std::lrint(below + (above - below) * (light[c] - static_cast<float>(step)));
    }
    if (samples == 4) out[3] = in[3];
  }
}

Warning ToneMap::warning() {
  return {"hdr_tone_mapped",
          "The image is HDR (PQ or HLG). Its highlights and colours were fitted into sRGB."};
}

}  // namespace tessera::formats
