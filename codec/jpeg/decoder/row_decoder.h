#pragma once

#include "codec/base/executor.h"
#include "codec/jpeg/decoder/scan_reader.h"

namespace tessera::jpeg {

// One component's samples for the last two rows of MCUs, which is all that upsampling needs.
class PlaneWindow {
 public:
  PlaneWindow(const Frame& frame, int component);

  // Zeroes the levels.
  void add_mcu_row(int mcu_row, std::vector<BlockRow>& blocks);

  // The image's row `y`, at full width. It lasts until the next call.
  const uint8_t* full_row(int y);

 private:
  uint8_t* stored_row(int y);

  const Component& component_;
  Size size_;
  int step_x_;  // pixels to a sample
  int step_y_;
  size_t stride_;
  Buffer<uint8_t> rows_;
  Buffer<uint8_t> upsampled_;
};

// Decodes a stream from top to bottom.
class RowDecoder {
 public:
  explicit RowDecoder(const ParsedStream& stream);

  // The next `count` rows, grey or RGB, with no gaps.
  void read_rows(uint8_t* out, int count, const Executor& executor);

 private:
  const Frame& frame_;
  LevelReader levels_;
  std::vector<PlaneWindow> planes_;
  int mcu_rows_read_ = 0;
  int next_row_ = 0;
};

}  // namespace tessera::jpeg
