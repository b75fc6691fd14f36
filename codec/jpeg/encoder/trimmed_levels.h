#pragma once

#include <atomic>
#include <vector>

#include "codec/jpeg/encoder/coefficients.h"

namespace tessera::jpeg {

// A tile whose levels past `last` are zero. What its memory holds there belongs to another.
struct TrimmedTile {
  const LevelTile* levels = nullptr;
  int last = 63;
};

// A whole image's levels without the zeros that end each tile, which in a photo are most of them.
class TrimmedLevels {
 public:
  // Every chunk must be put before any is read.
  explicit TrimmedLevels(const Frame& frame);

  // Borrows levels that exist already.
  TrimmedLevels(const Coefficients& whole);

  // Threads may put different chunks at once.
  void put(ChunkPosition chunk, const LevelTile* tiles);

  const Frame& frame() const { return frame_; }

  const TrimmedTile* tiles(ChunkPosition chunk) const {
    return &tiles_[chunk_index(frame_, chunk) * blocks_];
  }

  LevelSource as_source() const;

  // The most that it can hold.
  static size_t bytes_for(const Frame& frame);

 private:
  Frame frame_;
  int blocks_;
  std::vector<TrimmedTile> tiles_;
  Buffer<Lanes<int16_t>> positions_;  // only the part that is used is ever touched
  std::atomic<size_t> used_ = 0;
};

}  // namespace tessera::jpeg
