#include "codec/metrics/fidelity.h"

#include <algorithm>
#include <cmath>

#include "codec/base/error.h"
#include "codec/metrics/column_tile.h"
#include "codec/metrics/score.h"

namespace tessera::metrics {
namespace {

// Rows to a task: few enough to stop promptly, and to stay within the TLB's reach.
constexpr int kBandRows = 256;

size_t tile_count(int width) { return (width + kTileWidth - 1) / kTileWidth; }

// count² times the variance, exactly, so that a constant gives zero.
double scaled_variance(int64_t sum, int64_t sum_of_squares, size_t count) {
  __extension__ using Wide = __int128;
  return static_cast<double>(Wide{sum_of_squares} * count - Wide{sum} * sum);
}

double share(int64_t part, size_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

Changes changes_from(const SampleSums& sums, size_t count) {
  Changes changes;
  const double noise = scaled_variance(sums.error, sums.error_squared, count);
  if (noise > 0) changes.snr = scaled_variance(sums.value, sums.value_squared, count) / noise;
  changes.changed = share(sums.changed, count);
  if (sums.changed > 0) changes.mean_change = share(sums.error_magnitude, sums.changed);
  changes.max_change = sums.max_error;
  return changes;
}

void add_changes(Fidelity& fidelity, std::span<const ColumnTile> tiles, ImageView image) {
  static constexpr std::array kColourNames = {"r", "g", "b", "y", "cb", "cr"};
  const bool grey = image.channels == 1;
  const size_t pixels = image.size().pixels();
  SampleSums overall;
  for (int c = 0; c < (grey ? 1 : 6); ++c) {
    SampleSums sums;
    for (const ColumnTile& tile : tiles) sums += tile.channels[c];
    if (c < image.channels) overall += sums;
    const double mse = share(sums.error_squared, pixels);
    fidelity.channels.push_back(
        {grey ? "y" : kColourNames[c], mse, psnr_from_mse(mse), changes_from(sums, pixels)});
  }
  fidelity.changes = changes_from(overall, image.samples().size());
}

Error shape_mismatch() {
  return {ErrorKind::kInternal, "internal_error", "The decoded image has the wrong shape."};
}

}  // namespace

struct FidelityMeter::State {
  ImageView original;
  Level level;
  Buffer<ColumnTile> tiles;
  int rows_seen;
  std::unique_ptr<ScoreMeter> score = {};
};

FidelityMeter::FidelityMeter(ImageView original, Level level)
    : state_(new State{original, level, Buffer<ColumnTile>(tile_count(original.width)), 0}) {
  int left = 0;
  for (ColumnTile& tile : state_->tiles.span()) {
    tile.left = std::exchange(left, left + kTileWidth);
    tile.squared_error = 0;
    tile.ssim_sum = 0;
    tile.channels = {};
  }
  if (level != Level::kBasic && can_be_scored(original.size())) {
    state_->score = std::make_unique<ScoreMeter>(original);
  }
}

FidelityMeter::~FidelityMeter() = default;

void FidelityMeter::add_rows(ImageView decoded, const Executor& executor) {
  State& state = *state_;
  if (decoded.width != state.original.width || decoded.channels != state.original.channels ||
      decoded.height > state.original.height - state.rows_seen) {
    throw shape_mismatch();
  }
  for (int top = 0; top < decoded.height; top += kBandRows) {
    const int rows = std::min(kBandRows, decoded.height - top);
    executor.parallel_for(state.tiles.size(), [&](size_t index) {
      accumulate_tile(state.tiles[index], state.original.rows(state.rows_seen, rows),
                      decoded.rows(top, rows), state.rows_seen, state.level == Level::kFull);
    });
    state.rows_seen += rows;
  }
  if (state.score) state.score->add_rows(decoded, executor);
}

Fidelity FidelityMeter::result() const {
  const ImageView image = state_->original;
  if (state_->rows_seen != image.height) throw shape_mismatch();
  uint64_t squared = 0;
  double ssim_sum = 0;
  for (const ColumnTile& tile : state_->tiles.span()) {
    squared += tile.squared_error;
    ssim_sum += tile.ssim_sum;
  }
  Fidelity fidelity;
  fidelity.mse = share(static_cast<int64_t>(squared), image.samples().size());
  fidelity.psnr = psnr_from_mse(fidelity.mse);
  if (image.width >= kWindow && image.height >= kWindow) {
    const Size windows{image.width - kWindow + 1, image.height - kWindow + 1};
    fidelity.ssim = ssim_sum / static_cast<double>(windows.pixels());
  }
  if (state_->level == Level::kFull) add_changes(fidelity, state_->tiles.span(), image);
  if (state_->score) fidelity.score = state_->score->result();
  return fidelity;
}

Fidelity measure_fidelity(ImageView original, ImageView decoded, Level level,
                          const Executor& executor) {
  FidelityMeter meter(original, level);
  meter.add_rows(decoded, executor);
  return meter.result();
}

size_t fidelity_memory(int width) {
  return tile_count(width) * sizeof(ColumnTile) + score_memory(width);
}

std::optional<double> psnr_from_mse(double mse) {
  if (mse <= 0) return std::nullopt;
  return 10 * std::log10(255.0 * 255.0 / mse);
}

}  // namespace tessera::metrics
