#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace tessera::study {

// A line of pixels, taken as a step function, has a Fourier cosine series whose term k is the
// line's DCT-II term times a weight: the average of that cosine over one pixel, against its value
// at the pixel's centre. These are the first `terms` weights.
inline std::vector<double> cosine_series_weights(int length, int terms) {
  std::vector<double> weights(terms, 1.0);
  for (int k = 1; k < terms; ++k) {
    const double angle = std::numbers::pi * k / (2 * length);
    weights[k] = std::sin(angle) / angle;
  }
  return weights;
}

}  // namespace tessera::study
