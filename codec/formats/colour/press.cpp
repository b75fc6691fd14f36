// Neugebauer's model: halftone dots cover the paper at random, so a colour is a mixture of the
// sixteen solid overprints. Light that spreads within the paper is allowed for as Yule and Nielsen
// did, by mixing the square roots of the reflectances.

#include "codec/formats/colour/press.h"

#include <cmath>

#include "codec/formats/colour/mix.h"
#include "codec/formats/colour/tone_map.h"

namespace tessera::formats {
namespace {

// CIELAB, by the bits of cyan (1), magenta (2) and yellow (4): ISO 12647-2's aims for coated paper.
constexpr std::array<Light, 8> kOverprints = {{{95, 0, -2},
                                               {55, -37, -50},
                                               {48, 74, -3},
                                               {24, 22, -46},
                                               {89, -5, 93},
                                               {50, -65, 27},
                                               {47, 68, 48},
                                               {23, 0, 0}}};
constexpr Light kBlackInk = {16, 0, 0};

// The share of the paper's light that a surface reflects, however much ink lies under it.
constexpr float kSurface = 0.009F;

// No ink is as dark as a screen's black. Without this, solid colours are harsher than on paper.
constexpr float kDarkest = 0.0035F;

// How much more than its nominal half a dot of cyan, magenta or yellow covers, and one of black.
constexpr float kColourGain = 0.09F;
constexpr float kBlackGain = 0.07F;

class Press {
 public:
  Press() {
    const Light paper = shares(kOverprints[0]), black = shares(kBlackInk);
    for (size_t i = 0; i < kOverprints.size(); ++i) {
      for (int c = 0; c < 3; ++c) {
        const float colour = shares(kOverprints[i])[c] / paper[c];
        // Black filters what comes up through the other inks.
        const float darkened = kSurface + (colour - kSurface) * (black[c] / paper[c] - kSurface);
        roots_[i][c] = std::sqrt(colour);
        roots_[8 + i][c] = std::sqrt(darkened);
      }
    }
  }

  // The paper is white, and the deepest black is nearly black, as in a profile's perceptual intent.
  Light colour(const uint8_t* inks) const {
    std::array<Light, 16> mixed = roots_;
    for (int ink = 3; ink >= 0; --ink) {
      const float nominal = static_cast<float>(inks[ink]) / 255;
      const float cover =
          nominal + 4 * (ink == 3 ? kBlackGain : kColourGain) * nominal * (1 - nominal);
      for (int i = 0, half = 1 << ink; i < half; ++i) {
        for (int c = 0; c < 3; ++c) mixed[i][c] += (mixed[half + i][c] - mixed[i][c]) * cover;
      }
    }
    for (float& root : mixed[0]) root = (root * root - kSurface) / (1 - kSurface);
    Light rgb = to_srgb_(mixed[0]);
    for (float& light : rgb) light = kDarkest + (1 - kDarkest) * std::max(light, 0.0F);
    return rgb;
  }

 private:
  static Light shares(Light lab) { return shares_from_lab(lab[0], lab[1], lab[2]); }

  std::array<Light, 16> roots_{};  // those with black come second
  Mix to_srgb_ = colorants_of(kSrgbChromaticities).inverse().after(Mix::scaling(kD50));
};

}  // namespace

void press_colours(const uint8_t* inks, int pixels, uint8_t* rgb) {
  static const Press kPress;
  const SrgbCurve& curve = SrgbCurve::get();
  for (int x = 0; x < pixels; ++x, inks += 4) {
    for (const float light : kPress.colour(inks)) *rgb++ = narrow_sample(curve.sample(light));
  }
}

}  // namespace tessera::formats
