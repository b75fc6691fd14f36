#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "codec/image/filter_rows.h"

namespace tessera {

// Crops and resizes an image whose rows come from the top, in strips of any height. It keeps sums
// rather than rows, so its memory follows the width alone. The strips don't change the pixels.
class RowResizer {
 public:
  RowResizer(Size input, SampleFormat format, const ResizePlan& plan);

  // `rows` has a channel for each byte of a pixel. Strips of under 16 rows are slow.
  void add_rows(ImageView rows, const Executor& executor);

  // After the last row.
  Pixels take() { return {std::move(output_), format_}; }

 private:
  void copy_rows(ImageView rows, int top);
  void filter(ImageView rows, int top, const Executor& executor);

  SampleFormat format_;
  Image output_;
  std::optional<Size> corner_;  // of a crop that needs no filter
  ResizeFilters filters_;
  int next_row_ = 0;
  int first_open_group_ = 0;
  std::deque<Buffer<float>> open_sums_;
  std::vector<Buffer<float>> spare_sums_;
};

// The most that it needs beside the strips and its result.
size_t row_resizer_memory(Size input, SampleFormat format, size_t threads);

// Writes the next `count` rows of an image, with no gaps.
using RowReader = std::function<void(uint8_t* rows, int count)>;

inline constexpr int kRowsReadAhead = 96;

// Reads each strip while the one before is resized, and holds kRowsReadAhead rows for that.
Pixels resize_while_reading(Size input, SampleFormat format, const ResizePlan& plan,
                            const RowReader& read, const Executor& executor);

}  // namespace tessera
