#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "codec/formats/colour/colour_space.h"

// Arithmetic on linear light. XYZ is relative to D50, as in an ICC profile.
namespace tessera::formats {

using Light = std::array<float, 3>;

// Maps one set of three channels to another.
struct Mix {
  std::array<Light, 3> rows = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  static Mix scaling(Light factors);
  static Mix from_columns(Light first, Light second, Light third);

  Light operator()(Light in) const {
    const auto dot = [&](const Light& row) {
      return row[0] * in[0] + row[1] * in[1] + row[2] * in[2];
    };
    return {dot(rows[0]), dot(rows[1]), dot(rows[2])};
  }
  Light column(int c) const { return {rows[0][c], rows[1][c], rows[2][c]}; }

  // This one, applied after `first`.
  Mix after(const Mix& first) const;
  // Not finite if there is none.
  Mix inverse() const;
  // As near as two profiles of one colour space are.
  bool close_to(const Mix& other) const;
};

inline constexpr Light kD50 = {0.9642F, 1, 0.8249F};

inline constexpr Chromaticities kP3Chromaticities = {0.3127, 0.329, 0.68, 0.32,
                                                     0.265,  0.69,  0.15, 0.06};

inline constexpr Chromaticities kAdobeChromaticities = {0.3127, 0.329, 0.64, 0.33,
                                                        0.21,   0.71,  0.15, 0.06};

// The XYZ of a chromaticity, with a Y of 1.
Light white_from(double x, double y);

// From XYZ under `white` to XYZ under D50, by Bradford's method (ICC.1, annex E).
Mix adaptation_from(Light white);

// From linear RGB to XYZ.
Mix colorants_of(const Chromaticities& primaries);

// X, Y and Z as shares of the white's (CIE 15).
Light shares_from_lab(float lightness, float a, float b);

// Applies sRGB's curve (IEC 61966-2-1).
class SrgbCurve {
 public:
  static const SrgbCurve& get();

  // On a scale of 65535, clipped to black and white.
  uint16_t sample(float light) const {
    const float position = light > 0 ? std::min(light, 1.0F) * kSteps : 0;
    const int step = static_cast<int>(position);
    const float part = position - static_cast<float>(step);
    return static_cast<uint16_t>(table_[step] + (table_[step + 1] - table_[step]) * part);
  }

 private:
  static constexpr int kSteps = 4096;

  SrgbCurve();

  std::array<float, kSteps + 2> table_{};  // each a half more, so that truncation rounds
};

}  // namespace tessera::formats
