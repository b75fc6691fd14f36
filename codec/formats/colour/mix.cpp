#include "codec/formats/colour/mix.h"

#include <cmath>

namespace tessera::formats {

Mix Mix::scaling(Light factors) {
  return {{{{factors[0], 0, 0}, {0, factors[1], 0}, {0, 0, factors[2]}}}};
}

Mix Mix::from_columns(Light first, Light second, Light third) {
  Mix mix;
  for (int r = 0; r < 3; ++r) mix.rows[r] = {first[r], second[r], third[r]};
  return mix;
}

Mix Mix::after(const Mix& first) const {
  const Mix& self = *this;
  return from_columns(self(first.column(0)), self(first.column(1)), self(first.column(2)));
}

Mix Mix::inverse() const {
  const auto cofactor = [&](int r, int c) {
    const Light &next = rows[(r + 1) % 3], &last = rows[(r + 2) % 3];
    return next[(c + 1) % 3] * last[(c + 2) % 3] - next[(c + 2) % 3] * last[(c + 1) % 3];
  };
  float determinant = 0;
  for (int c = 0; c < 3; ++c) determinant += rows[0][c] * cofactor(0, c);
  Mix result;
  for (int i = 0; i < 9; ++i) result.rows[i / 3][i % 3] = cofactor(i % 3, i / 3) / determinant;
  return result;
}

bool Mix::close_to(const Mix& other) const {
  const auto close = [](float a, float b) { return std::abs(a - b) < 0.002F; };
  return std::ranges::equal(rows, other.rows, [&](const Light& a, const Light& b) {
    return std::ranges::equal(a, b, close);
  });
}

Light white_from(double x, double y) {
  return {static_cast<float>(x / y), 1, static_cast<float>((1 - x - y) / y)};
}

Mix adaptation_from(Light white) {
  constexpr Mix kToCones = {
      {{{0.8951F, 0.2664F, -0.1614F}, {-0.7502F, 1.7135F, 0.0367F}, {0.0389F, -0.0685F, 1.0296F}}}};
  const Light from = kToCones(white), to = kToCones(kD50);
  const Mix gains = Mix::scaling({to[0] / from[0], to[1] / from[1], to[2] / from[2]});
  return kToCones.inverse().after(gains.after(kToCones));
}

Mix colorants_of(const Chromaticities& primaries) {
  const auto xyz = [&](int at) {
    const auto x = static_cast<float>(primaries[at]), y = static_cast<float>(primaries[at + 1]);
    return Light{x, y, 1 - x - y};
  };
  const Mix unscaled = Mix::from_columns(xyz(2), xyz(4), xyz(6));
  const Light white = white_from(primaries[0], primaries[1]);
  return adaptation_from(white).after(unscaled.after(Mix::scaling(unscaled.inverse()(white))));
}

Light shares_from_lab(float lightness, float a, float b) {
  const auto share = [](float root) {
    constexpr float kKnee = 6.0F / 29;
    return root > kKnee ? root * root * root : 3 * kKnee * kKnee * (root - 4.0F / 29);
  };
  const float middle = (lightness + 16) / 116;
  return {share(middle + a / 500), share(middle), share(middle - b / 200)};
}

const SrgbCurve& SrgbCurve::get() {
  static const SrgbCurve kCurve;
  return kCurve;
}

SrgbCurve::SrgbCurve() {
  for (int i = 0; i < std::ssize(table_); ++i) {
    const double light = static_cast<double>(i) / kSteps;
    const double signal =
        light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    table_[i] = static_cast<float>(65535 * signal + 0.5);
  }
}

}  // namespace tessera::formats
