#pragma once

#include <array>
#include <cstdint>

#include "codec/image/image.h"

namespace tessera::metrics {

inline constexpr int kWindow = 11;
// Windows across one tile. Its pixels then fit three 64-byte vectors.
inline constexpr int kTileWidth = 176;
// Rows of windows that are summed together.
inline constexpr int kRowsAtOnce = 8;
inline constexpr int kRingRows = kWindow - 1 + kRowsAtOnce;

// Exact sums over the samples of one channel. An error is decoded less original.
struct SampleSums {
  int64_t value = 0;
  int64_t value_squared = 0;
  int64_t error = 0;
  int64_t error_squared = 0;
  int64_t error_magnitude = 0;
  int64_t changed = 0;
  int max_error = 0;

  SampleSums& operator+=(const SampleSums& other);
};

// The running measures of the columns from `left` to `left + kTileWidth`, and of the SSIM windows
// that start in them.
struct ColumnTile {
  // The last rows of four maps, filtered along the row: the sum and the difference of the two
  // lumas, and their squares. Row y is at y % kRingRows.
  alignas(64) float ring[kRingRows][4][kTileWidth];
  int left;
  uint64_t squared_error;
  double ssim_sum;
  std::array<SampleSums, 6> channels;  // r, g, b, y, cb and cr; a grey image uses the first
};

// Adds two bands of one shape, which start at `first_row` of their images.
void accumulate_tile(ColumnTile& tile, ImageView original, ImageView decoded, int first_row,
                     bool with_channels);

}  // namespace tessera::metrics
