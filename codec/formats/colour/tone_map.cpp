#include "codec/formats/colour/tone_map.h"

#include <algorithm>
#include <cmath>

namespace tessera::formats {
namespace {

constexpr int kSignalSteps = 4096;
constexpr int kLightSteps = 8192;

// In cd/m²: the white of paper in an HDR picture (ITU-R BT.2408), and HLG's nominal peak.
constexpr float kReferenceWhite = 203;
constexpr float kHlgPeak = 1000;

// BT.2100 table 4, in units of reference white.
double pq_light(double signal) {
  const double root = std::pow(signal, 1 / 78.84375);
  const double ratio = std::max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root);
  return 10000 / kReferenceWhite * std::pow(ratio, 1 / 0.1593017578125);
}

// BT.2100 table 5: the scene's light, from 0 to 1.
double hlg_light(double signal) {
  if (signal <= 0.5) return signal * signal / 3;
  return (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

double srgb_signal(double light) {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

// The factor that leaves shadows and midtones alone and bends the rest smoothly towards white.
float highlight_gain(float brightest) {
  constexpr float kKnee = 0.5F;
  if (brightest <= kKnee) return 1;
  const float excess = (brightest - kKnee) / (1 - kKnee);
  return (kKnee + (1 - kKnee) * excess / (1 + excess)) / brightest;
}

}  // namespace

ToneMap::ToneMap(Cicp space)
    : hlg_(space.transfer == Cicp::kHlg),
      to_srgb_(matrix_to_srgb(space.chromaticities().value_or(kSrgbChromaticities))),
      linear_(kSignalSteps),
      encoded_(kLightSteps + 1),
      encoded_wide_(kLightSteps + 1) {
  for (int i = 0; i < kSignalSteps; ++i) {
    const double signal = i / (kSignalSteps - 1.0);
    linear_[i] = static_cast<float>(hlg_ ? hlg_light(signal) : pq_light(signal));
  }
  for (int i = 0; i <= kLightSteps; ++i) {
    const double signal = srgb_signal(static_cast<double>(i) / kLightSteps);
    encoded_[i] = std::lround(255 * signal);
    encoded_wide_[i] = static_cast<float>(65535 * signal);
  }
}

inline std::array<float, 3> ToneMap::fitted_light(const uint16_t* pixel) const {
  const float r = linear_[pixel[0] >> 4], g = linear_[pixel[1] >> 4], b = linear_[pixel[2] >> 4];
  // HLG leaves a gamma of 1.2 on luminance to the display.
  const float display =
      hlg_ ? kHlgPeak / kReferenceWhite * std::pow(0.2627F * r + 0.678F * g + 0.0593F * b, 0.2F)
           : 1;
  std::array<float, 3> light{};
  for (int c = 0; c < 3; ++c) {
    light[c] = display * (r * to_srgb_[c] + g * to_srgb_[3 + c] + b * to_srgb_[6 + c]);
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
