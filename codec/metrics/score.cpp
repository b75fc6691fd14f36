#include "codec/metrics/score.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "codec/base/error.h"
#include "codec/metrics/score_constants.h"

namespace tessera::metrics {
namespace {

// Rows to a task: few enough to stop promptly.
constexpr int kRowsPerTask = 256;

size_t score_tile_count(int width) { return (width + kScoreTileWidth - 1) / kScoreTileWidth; }

template <int kScale>
const ErrorSums& sums_of(const ScoreLevel<kScale>& level, int scale, Opponent plane) {
  if constexpr (kScale + 1 < kScoreScales) {
    if (scale > kScale) return sums_of(level.smaller, scale, plane);
  }
  return level.sums[plane];
}

double weighted_error(std::span<const ScoreTile> tiles, Size size, const PlaneWeights& weights) {
  const auto pixels = static_cast<double>(size_at_scale(size, weights.scale).pixels());
  double error = 0;
  for (int map = 0; map < kErrorMaps; ++map) {
    double plain = 0;
    double fourth_powers = 0;
    for (const ScoreTile& tile : tiles) {
      const ErrorSums& sums = sums_of(tile, weights.scale, weights.plane);
      plain += sums.plain[map];
      fourth_powers += sums.fourth_powers[map];
    }
    error += weights.of_mean[map] * plain / pixels +
             weights.of_fourth_norm[map] * std::pow(fourth_powers / pixels, 0.25);
  }
  return error;
}

Error wrong_shape() {
  return {ErrorKind::kInternal, "internal_error", "The image to score has the wrong shape."};
}

}  // namespace

void require_scorable(Size size) {
  if (can_be_scored(size)) return;
  throw Error(ErrorKind::kUnprocessable, "too_small_to_score",
              "A score needs an image of at least " + std::to_string(kLeastScoredSide) +
                  " pixels a side, and this one is " + std::to_string(size.width) + "x" +
                  std::to_string(size.height) + ".");
}

struct ScoreMeter::State {
  ImageView original;
  Buffer<ScoreTile> tiles;
  int rows_seen;
};

ScoreMeter::ScoreMeter(ImageView original) {
  require_scorable(original.size());
  state_ = std::make_unique<State>(
      State{original, Buffer<ScoreTile>(score_tile_count(original.width)), 0});
  std::memset(state_->tiles.data(), 0, state_->tiles.span().size_bytes());
}

ScoreMeter::~ScoreMeter() = default;

void ScoreMeter::add_rows(ImageView decoded, const Executor& executor) {
  State& state = *state_;
  if (decoded.width != state.original.width ||
      decoded.height > state.original.height - state.rows_seen) {
    throw wrong_shape();
  }
  for (int top = 0; top < decoded.height; top += kRowsPerTask) {
    const ImageView band = decoded.rows(top, std::min(kRowsPerTask, decoded.height - top));
    executor.parallel_for(state.tiles.size(), [&](size_t index) {
      accumulate_score_tile(state.tiles[index], static_cast<int>(index) * kScoreTileWidth,
                            state.original, band, state.rows_seen);
    });
    state.rows_seen += band.height;
  }
}

double ScoreMeter::result() const {
  if (state_->rows_seen != state_->original.height) throw wrong_shape();
  double error = 0;
  for (const PlaneWeights& weights : kScoreWeights) {
    error += weighted_error(state_->tiles.span(), state_->original.size(), weights);
  }
  const double t = 0.95623826 * error;
  const double u = t * (2.32676564 + t * (-0.02088452 + t * 0.000062484966));
  return 100 - 10 * std::pow(u, 0.62763365);
}

double measure_score(ImageView original, ImageView decoded, const Executor& executor) {
  ScoreMeter meter(original);
  meter.add_rows(decoded, executor);
  return meter.result();
}

size_t score_memory(int width) { return score_tile_count(width) * sizeof(ScoreTile); }

}  // namespace tessera::metrics
