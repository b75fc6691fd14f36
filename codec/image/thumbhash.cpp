#include "codec/image/thumbhash.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tessera {
namespace {

using Rgba = std::array<double, 4>;  // each from 0 to 1

std::vector<Rgba> rgba_of(const Pixels& pixels) {
  const SampleFormat format = pixels.format();
  std::vector<Rgba> all(pixels.size().pixels());
  const uint8_t* samples = pixels.row(0);
  for (Rgba& pixel : all) {
    for (int c = 0; c < 3; ++c) pixel[c] = samples[c % format.colours] / 255.0;
    pixel[3] = format.alpha ? samples[format.colours] / 255.0 : 1;
    samples += format.channels();
  }
  return all;
}

Rgba mean_of(const std::vector<Rgba>& pixels) {
  Rgba sums{};
  for (const Rgba& pixel : pixels) {
    for (int c = 0; c < 3; ++c) sums[c] += pixel[c] * pixel[3];
    sums[3] += pixel[3];
  }
  for (int c = 0; c < 3 && sums[3] > 0; ++c) sums[c] /= sums[3];
  sums[3] /= static_cast<double>(pixels.size());
  return sums;
}

// A plane's lowest frequencies: the triangle with `kept` along each edge.
struct Terms {
  double mean = 0;
  double scale = 0;  // the largest magnitude among the rest
  std::vector<double> rest;
};

Terms terms_of(const std::vector<double>& plane, Size size, Size kept) {
  const auto wave = [](int frequency, int at, int length) {
    return std::cos(std::numbers::pi / length * frequency * (at + 0.5));
  };
  Terms terms;
  for (int v = 0; v < kept.height; ++v) {
    std::vector<double> columns(size.width);
    for (int y = 0; y < size.height; ++y) {
      const double weight = wave(v, y, size.height) / static_cast<double>(size.pixels());
      for (int x = 0; x < size.width; ++x) columns[x] += weight * plane[y * size.width + x];
    }
    for (int u = 0; u * kept.height < kept.width * (kept.height - v); ++u) {
      double term = 0;
      for (int x = 0; x < size.width; ++x) term += columns[x] * wave(u, x, size.width);
      terms.rest.push_back(term);
    }
  }
  terms.mean = terms.rest.front();
  terms.rest.erase(terms.rest.begin());
  for (const double term : terms.rest) terms.scale = std::max(terms.scale, std::abs(term));
  return terms;
}

// Fields follow each other from the lowest bit up.
class Fields {
 public:
  void add(int bits, long value) {
    for (int bit = 0; bit < bits; ++bit, ++count_) {
      if (count_ % 8 == 0) bytes.push_back(0);
      bytes.back() |= (value >> bit & 1) << count_ % 8;
    }
  }
  void add_share(int bits, double share) {
    add(bits, std::lround(std::clamp(share, 0.0, 1.0) * ((1 << bits) - 1)));
  }

  Bytes bytes;

 private:
  int count_ = 0;
};

}  // namespace

Bytes thumbhash(const Pixels& pixels) {
  const Size size = pixels.size();
  const std::vector<Rgba> rgba = rgba_of(pixels);
  const Rgba mean = mean_of(rgba);
  const bool has_alpha = mean[3] < 1;

  // Lightness, yellow against blue, red against green, and alpha. The mean shows through.
  std::array<std::vector<double>, 4> planes;
  for (const Rgba& pixel : rgba) {
    const auto shown = [&](int c) { return std::lerp(mean[c], pixel[c], pixel[3]); };
    planes[0].push_back((shown(0) + shown(1) + shown(2)) / 3);
    planes[1].push_back((shown(0) + shown(1)) / 2 - shown(2));
    planes[2].push_back(shown(0) - shown(1));
    planes[3].push_back(pixel[3]);
  }
  const auto count_along = [&](int side) {
    return std::max(1, static_cast<int>(std::lround((has_alpha ? 5.0 : 7.0) * side /
                                                    std::max(size.width, size.height))));
  };
  const Size counts = {count_along(size.width), count_along(size.height)};
  std::vector<Terms> terms = {
      terms_of(planes[0], size, {std::max(3, counts.width), std::max(3, counts.height)}),
      terms_of(planes[1], size, {3, 3}), terms_of(planes[2], size, {3, 3})};
  if (has_alpha) terms.push_back(terms_of(planes[3], size, {5, 5}));

  Fields hash;
  hash.add_share(6, terms[0].mean);
  hash.add_share(6, (terms[1].mean + 1) / 2);
  hash.add_share(6, (terms[2].mean + 1) / 2);
  hash.add_share(5, terms[0].scale);
  hash.add(1, has_alpha ? 1 : 0);
  hash.add(3, size.width > size.height ? counts.height : counts.width);
  hash.add_share(6, terms[1].scale);
  hash.add_share(6, terms[2].scale);
  hash.add(1, size.width > size.height ? 1 : 0);
  if (has_alpha) {
    hash.add_share(4, terms[3].mean);
    hash.add_share(4, terms[3].scale);
  }
  for (const Terms& plane : terms) {
    for (const double term : plane.rest)
      hash.add_share(4, plane.scale > 0 ? (1 + term / plane.scale) / 2 : 0);
  }
  return hash.bytes;
}

std::array<uint8_t, 3> mean_colour(const Pixels& pixels) {
  const Rgba mean = mean_of(rgba_of(pixels));
  const auto sample = [&](int c) { return static_cast<uint8_t>(std::lround(255 * mean[c])); };
  return {sample(0), sample(1), sample(2)};
}

}  // namespace tessera
