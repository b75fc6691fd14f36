#pragma once

#include "codec/base/buffer.h"
#include "codec/base/executor.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// A whole image's levels, for the codings that pass over them more than once.
class Coefficients {
 public:
  Coefficients(const Frame& frame, const LevelSource& source, const Executor& executor)
      : frame_(frame), blocks_(frame.blocks_per_mcu()), tiles_(chunk_count(frame) * blocks_) {
    const Strips strips(frame);
    executor.parallel_for(strips.count, [&](size_t strip) {
      strips.for_each_chunk(strip, [&](ChunkPosition chunk) {
        source(chunk, &tiles_[chunk_index(frame, chunk) * blocks_]);
      });
    });
  }

  static size_t bytes_for(const Frame& frame) {
    return chunk_count(frame) * frame.blocks_per_mcu() * sizeof(LevelTile);
  }

  const Frame& frame() const { return frame_; }

  const LevelTile* tiles(ChunkPosition chunk) const {
    return &tiles_[chunk_index(frame_, chunk) * blocks_];
  }

  LevelSource as_source() const {
    return [this](ChunkPosition chunk, LevelTile* out) { std::copy_n(tiles(chunk), blocks_, out); };
  }

 private:
  Frame frame_;
  int blocks_;
  Buffer<LevelTile> tiles_;
};

}  // namespace tessera::jpeg
