#pragma once

#include <algorithm>
#include <cmath>
#include <map>

#include "codec/image/orient_pixels.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/heif_files.h"

// Coded pictures that these tests share, since each costs a run of an encoder.
namespace tessera::formats {

inline constexpr Size kTile = {96, 64};
inline const DecodeSettings kWhole = {};  // loses nothing

// `flags` are heif-enc's.
inline HeifItem photo_tile(const std::string& flags = "", bool deep = false) {
  static std::map<std::pair<std::string, bool>, HeifItem> made;
  const auto [place, is_new] = made.try_emplace({flags, deep});
  if (is_new) place->second = heif_tile(synthetic_photo(kTile, 3), flags, deep);
  return place->second;
}

// Smooth, and unlike itself under any turn: 0 at the top left and 255 at the bottom right.
inline double slope_at(double across, double down) { return 170 * across + 85 * down; }

inline Image slope(Size size, int channels = 1) {
  Image image(size, channels);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const double level = slope_at((x + 0.5) / size.width, (y + 0.5) / size.height);
      std::fill_n(image.row(y) + x * channels, channels, std::lround(level));
    }
  }
  return image;
}

inline HeifItem slope_tile(const std::string& flags = "", Size size = kTile) {
  static std::map<std::tuple<std::string, int, int>, HeifItem> made;
  const auto [place, is_new] = made.try_emplace({flags, size.width, size.height});
  if (is_new) place->second = heif_tile(slope(size), flags);
  return place->second;
}

inline Bytes turn_box(int anticlockwise) { return heif_box("irot", {{1, anticlockwise}}); }

inline HeifItem identity_of(int source, const std::vector<Bytes>& transforms) {
  return {"iden", {}, transforms, {{"dimg", {source}}}};
}

// Upright, with a channel for each byte of a pixel.
inline Image upright(const std::vector<HeifItem>& items, const DecodeSettings& settings = kPlain) {
  const Picture picture = read(heif_file(items), settings);
  return orient(picture.pixels, picture.info.orientation, Executor()).take();
}

inline Image cut(ImageView image, int left, int top, Size size) {
  Image part(size, image.channels);
  for (int y = 0; y < size.height; ++y) {
    std::copy_n(image.row(top + y) + left * image.channels, part.row_bytes(), part.row(y));
  }
  return part;
}

inline Image channel_of(ImageView image, int channel) {
  Image plane(image.size(), 1);
  for (size_t i = 0; i < image.size().pixels(); ++i) {
    plane.samples()[i] = image.data[i * image.channels + channel];
  }
  return plane;
}

// 256 if their shapes differ.
inline int worst_difference(ImageView a, ImageView b) {
  if (a.size() != b.size() || a.channels != b.channels) return 256;
  int worst = 0;
  for (size_t i = 0; i < a.samples().size(); ++i) {
    worst = std::max(worst, std::abs(a.data[i] - b.data[i]));
  }
  return worst;
}

}  // namespace tessera::formats
