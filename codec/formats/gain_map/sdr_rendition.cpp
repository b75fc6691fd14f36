#include "codec/formats/gain_map/sdr_rendition.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/colour/primaries.h"

namespace tessera::formats::gain_map {
namespace {

constexpr int kStepsPerSample = 16;
constexpr int kLightSteps = 8192;

// The two samples of the map round the centre of a pixel, along one axis.
struct Between {
  Between(int pixel, int pixels, int samples) {
    const double at = std::clamp((pixel + 0.5) * samples / pixels - 0.5, 0.0, samples - 1.0);
    first = static_cast<int>(at);
    second = std::min(first + 1, samples - 1);
    share = static_cast<float>(at - first);
  }

  float blend(float a, float b) const { return a + (b - a) * share; }

  int first;
  int second;
  float share;
};

}  // namespace

SdrRendition::SdrRendition(const GainMap& map, Size size, Cicp space)
    : map_(map), size_(size), light_(space), encoded_(kLightSteps + 1) {
  const Chromaticities own = space.chromaticities().value_or(kSrgbChromaticities);
  primaries_ = map.formula.primaries.value_or(own);
  to_primaries_ = matrix_between(own, primaries_);
  constexpr int kSteps = 255 * kStepsPerSample;
  for (int c = 0; c < 3; ++c) {
    const GainFormula::Channel& channel = map.formula.channels[c];
    for (int step = 0; step <= kSteps; ++step) {
      const double share = std::pow(static_cast<double>(step) / kSteps, 1 / channel.gamma);
      const double stops = std::lerp(channel.least, channel.most, share);
      dimming_[c].push_back(static_cast<float>(std::exp2(-stops)));
    }
  }
  for (int step = 0; step <= kLightSteps; ++step) {
    const double root = static_cast<double>(step) / kLightSteps;
    encoded_[step] = std::lround(65535 * srgb_signal(root * root));
  }
}

void SdrRendition::apply(const uint16_t* in, int count, int samples, int left, int y,
                         uint16_t* out) const {
  const Image& map = map_.samples;
  const Between down(y, size_.height, map.height());
  const uint8_t *above = map.row(down.first), *below = map.row(down.second);
  for (int x = left; x < left + count; ++x, in += samples, out += samples) {
    const Between across(x, size_.width, map.width());
    const auto [r, g, b] = light_(in);
    for (int c = 0; c < 3; ++c) {
      const int channel = map.channels() == 1 ? 0 : c;
      const int first = across.first * map.channels() + channel;
      const int second = across.second * map.channels() + channel;
      const float sample = down.blend(across.blend(above[first], above[second]),
                                      across.blend(below[first], below[second]));
      const GainFormula::Channel& formula = map_.formula.channels[c];
      const float hdr = r * to_primaries_[c] + g * to_primaries_[3 + c] + b * to_primaries_[6 + c];
      const double sdr =
          (hdr + formula.hdr_offset) * dimming_[c][std::lrint(sample * kStepsPerSample)] -
          formula.sdr_offset;
      out[c] = encoded_[std::lrint(kLightSteps * std::sqrt(sdr > 0 ? std::min(sdr, 1.0) : 0))];
    }
    if (samples == 4) out[3] = in[3];
  }
}

Bytes SdrRendition::profile(bool grey, Warnings& warnings) const {
  return profile_for(primaries_, std::nullopt, grey, warnings);
}

}  // namespace tessera::formats::gain_map
