#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {

// The encoder works on chunks of this many MCUs side by side, one MCU to a SIMD lane. Every stage
// is then the scalar algorithm on vectors, with no transposes, and the zigzag is only an index.
inline constexpr int kLanes = 16;

template <typename T>
using Lanes = std::array<T, kLanes>;

// The same block of each MCU in a chunk: tile[position][lane].
template <typename T>
struct alignas(64) Tile {
  T* operator[](int position) { return values[position].data(); }
  const T* operator[](int position) const { return values[position].data(); }

  std::array<Lanes<T>, 64> values;
};

using SampleTile = Tile<float>;    // row by row, less 128
using SpectrumTile = Tile<float>;  // DCT coefficients in zigzag order
using LevelTile = Tile<int16_t>;   // quantised, in zigzag order

// A value for each zigzag position.
using PerPosition = std::array<float, 64>;

// The most blocks in an MCU that we make from pixels: 4:2:0 has six.
inline constexpr int kMaxTiles = 6;
inline constexpr int kMaxLumaTiles = 4;

struct ChunkPosition {
  int row = 0;     // of MCUs
  int column = 0;  // of chunks
};

inline int chunks_across(const Frame& frame) { return divide_up(frame.mcus.width, kLanes); }

// The lanes of a chunk that hold MCUs of the image.
inline int used_lanes(const Frame& frame, int column) {
  return std::min(kLanes, frame.mcus.width - column * kLanes);
}

inline size_t chunk_index(const Frame& frame, ChunkPosition chunk) {
  return static_cast<size_t>(chunk.row) * chunks_across(frame) + chunk.column;
}

inline size_t chunk_count(const Frame& frame) { return chunk_index(frame, {frame.mcus.height, 0}); }

// Fills one tile for each block of an MCU. Any thread may call it, for any chunk, more than once.
using LevelSource = std::function<void(ChunkPosition chunk, LevelTile* tiles)>;

// Strips of whole MCU rows are the unit of parallel work. They depend on the frame alone.
struct Strips {
  explicit Strips(const Frame& frame)
      : rows(std::max(1, kPixels / (chunks_across(frame) * kLanes *
                                    static_cast<int>(frame.mcu_size.pixels())))),
        count(divide_up(frame.mcus.height, rows)),
        frame_rows_(frame.mcus.height),
        columns_(chunks_across(frame)) {}

  template <typename Visit>
  void for_each_chunk(size_t strip, const Visit& visit) const {
    const int first = static_cast<int>(strip) * rows;
    for (int row = first; row < std::min(first + rows, frame_rows_); ++row) {
      for (int column = 0; column < columns_; ++column) visit(ChunkPosition{row, column});
    }
  }

  // Small enough to share out evenly, and large enough that a restart marker for each is 0.01%.
  static constexpr int kPixels = 1 << 18;

  int rows;
  size_t count;

 private:
  int frame_rows_;
  int columns_;
};

}  // namespace tessera::jpeg
