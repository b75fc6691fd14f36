#include "tests/support/test_images.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <stdexcept>

namespace tessera::testing {
namespace {

using Colour = std::array<float, 3>;

// From -1 to 1, fixed for each lattice point.
float lattice_value(uint32_t x, uint32_t y, uint32_t seed) {
  uint32_t hash = x * 0x9E3779B1U ^ y * 0x85EBCA77U ^ seed * 0xC2B2AE3DU;
  hash = (hash ^ hash >> 15) * 0x2C1B3C6DU;
  hash = (hash ^ hash >> 13) * 0x297A2D39U;
  return static_cast<float>(hash >> 16) / 32768.0F - 1;
}

float smooth_noise(int x, int y, int cell, uint32_t seed) {
  const float across = static_cast<float>(x % cell) / cell;
  const auto row = [&](int j) {
    return std::lerp(lattice_value(x / cell, j, seed), lattice_value(x / cell + 1, j, seed),
                     across);
  };
  return std::lerp(row(y / cell), row(y / cell + 1), static_cast<float>(y % cell) / cell);
}

Colour scene_colour(int x, int y, Size size, uint32_t seed) {
  const float u = static_cast<float>(x) / size.width;
  const float v = static_cast<float>(y) / size.height;
  const auto in_disc = [&](float cx, float cy, float radius) {
    return (u - cx) * (u - cx) + (v - cy) * (v - cy) < radius * radius;
  };
  if (in_disc(0.75F, 0.2F, 0.08F)) return {252, 238, 180};
  if (in_disc(0.3F, 0.7F, 0.12F)) return {230 - 90 * v, 50, 40 + 60 * u};
  if (v < 0.45F + 0.08F * std::sin(7 * u + static_cast<float>(seed))) {
    return {90 + 160 * v, 140 + 130 * v, 225};
  }
  const float texture = 34 * smooth_noise(x, y, 37, seed) + 20 * smooth_noise(x, y, 9, seed + 1) +
                        14 * smooth_noise(x, y, 3, seed + 2);
  return {85 + texture + 25 * smooth_noise(x, y, 53, seed + 3), 120 + texture, 60 + texture / 2};
}

}  // namespace

Image synthetic_photo(Size size, int channels, uint32_t seed) {
  Image image(size, channels);
  for (int y = 0; y < size.height; ++y) {
    uint8_t* out = image.row(y);
    for (int x = 0; x < size.width; ++x) {
      const Colour colour = scene_colour(x, y, size, seed);
      const float grain = 2 * lattice_value(x, y, seed + 4);
      for (int c = 0; c < channels; ++c) {
        *out++ = static_cast<uint8_t>(std::clamp(colour[c] + grain, 0.0F, 255.0F));
      }
    }
  }
  return image;
}

Image noise_image(Size size, int channels, uint32_t seed) {
  Image image(size, channels);
  std::mt19937 random(seed);
  for (uint8_t& sample : image.samples()) sample = static_cast<uint8_t>(random());
  return image;
}

Image flat_image(Size size, int channels, uint8_t value) {
  Image image(size, channels);
  std::ranges::fill(image.samples(), value);
  return image;
}

double plain_psnr(ImageView a, ImageView b) {
  if (a.size() != b.size() || a.channels != b.channels) {
    throw std::invalid_argument("plain_psnr: the images differ in shape");
  }
  double sum = 0;
  const size_t count = a.samples().size();
  for (size_t i = 0; i < count; ++i) sum += (a.data[i] - b.data[i]) * (a.data[i] - b.data[i]);
  return 10 * std::log10(255.0 * 255.0 * static_cast<double>(count) / sum);
}

bool same_pixels(ImageView a, ImageView b) {
  return a.size() == b.size() && std::ranges::equal(a.samples(), b.samples());
}

Image repeated_image(ImageView tile, Size size) {
  Image image(size, tile.channels);
  for (int y = 0; y < size.height; ++y) {
    for (size_t at = 0; at < image.row_bytes(); at += tile.row_bytes()) {
      std::copy_n(tile.row(y % tile.height), std::min(tile.row_bytes(), image.row_bytes() - at),
                  image.row(y) + at);
    }
  }
  return image;
}

}  // namespace tessera::testing
