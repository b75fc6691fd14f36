#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/buffer.h"
#include "codec/jpeg/core/frame.h"
#include "codec/jpeg/core/tables.h"

namespace tessera::jpeg {

// The levels of a row of blocks. Four blocks stand side by side, so that a vector of any width
// loads the same row of consecutive blocks.
class BlockRow {
 public:
  static constexpr int kGroupBlocks = 4;
  static constexpr int kRowStride = 8 * kGroupBlocks;

  // From a zigzag position to its offset in a block. Positions past the end, which damaged data and
  // end-of-block symbols reach, fall on the last.
  static constexpr std::array<uint8_t, 256> kOffset = [] {
    std::array<uint8_t, 256> offsets{};
    for (int position = 0; position < 256; ++position) {
      const int index = kZigzag[std::min(position, 63)];
      offsets[position] = index / 8 * kRowStride + index % 8;
    }
    return offsets;
  }();

  explicit BlockRow(int blocks)
      : blocks_(divide_up(blocks, kGroupBlocks) * kGroupBlocks),
        levels_(size_t{64} * blocks_),
        nonzero_(blocks_) {
    std::ranges::fill(levels_.span(), 0);
  }

  int blocks() const { return blocks_; }
  int16_t* block(unsigned x) {
    return &levels_[size_t{x / kGroupBlocks} * 8 * kRowStride + x % kGroupBlocks * 8];
  }

  // By zigzag position. Progressive scans keep it, for their refinement.
  uint64_t& nonzero(int x) { return nonzero_[x]; }
  void forget_nonzero() { std::ranges::fill(nonzero_, 0); }

 private:
  int blocks_;
  Buffer<int16_t> levels_;
  std::vector<uint64_t> nonzero_;
};

// One row of MCUs: for each component, its rows of blocks.
using McuRow = std::vector<std::vector<BlockRow>>;

}  // namespace tessera::jpeg
