#pragma once

#include <array>

#include "codec/image/image.h"

namespace tessera::metrics {

inline constexpr int kScoreScales = 5;  // each half the size of the one before
inline constexpr int kBlurReach = 4;
inline constexpr int kBlurTaps = 2 * kBlurReach + 1;

// A tile scores its own columns. It also reads the margins that the smallest scale's blur reaches.
inline constexpr int kScoreTileWidth = 384;
inline constexpr int kScoreTileMargin = kBlurReach << (kScoreScales - 1);
inline constexpr int kScoreTileSpan = kScoreTileWidth + 2 * kScoreTileMargin;

enum Opponent { kY, kX, kB };  // lightness, red against green, and blue against yellow
enum ErrorMap { kStructure, kRinging, kBlur, kErrorMaps };

// Only this many of Y, X and B have any weight at a scale.
constexpr int planes_at(int scale) { return scale == 0 ? 1 : scale < 3 ? 2 : 3; }

struct ErrorSums {
  std::array<double, kErrorMaps> plain;
  std::array<double, kErrorMaps> fourth_powers;
};

// One scale of a tile, followed by the smaller ones. It starts as all zeros.
template <int kScale>
struct ScoreLevel {
  static constexpr int kSpan = kScoreTileSpan >> kScale;
  static constexpr int kMargin = kScoreTileMargin >> kScale;
  static constexpr int kWidth = kScoreTileWidth >> kScale;
  static constexpr int kBlurred = kWidth + 2 * kBlurReach;

  // The last rows of one plane, as the two images' sum and difference. In that form the variance
  // of the error needs no subtraction of large numbers, so single precision is enough.
  struct Window {
    alignas(32) float sum[kBlurTaps][kBlurred];
    alignas(32) float difference[kBlurTaps][kBlurred];
  };

  alignas(32) float linear[2][3][kSpan];  // the newest row, by image and then red, green and blue
  std::array<Window, planes_at(kScale)> windows;
  std::array<ErrorSums, planes_at(kScale)> sums;
  ScoreLevel<kScale + 1> smaller;
};

template <>
struct ScoreLevel<kScoreScales> {};

using ScoreTile = ScoreLevel<0>;

constexpr Size size_at_scale(Size size, int scale) {
  return {((size.width - 1) >> scale) + 1, ((size.height - 1) >> scale) + 1};
}

// Adds `decoded`, which stands for the rows of `original` from `top`, to the tile whose own columns
// start at `left`.
void accumulate_score_tile(ScoreTile& tile, int left, ImageView original, ImageView decoded,
                           int top);

}  // namespace tessera::metrics
