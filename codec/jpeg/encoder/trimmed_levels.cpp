#include "codec/jpeg/encoder/trimmed_levels.h"

#include <cstring>

namespace tessera::jpeg {
namespace {

// Two positions make a cache line, on which every tile must start.
int last_kept(const LevelTile& tile) {
  constexpr std::array<Lanes<int16_t>, 2> kZeros{};
  int last = 63;
  while (last > 1 && std::memcmp(tile[last - 1], kZeros.data(), sizeof(kZeros)) == 0) last -= 2;
  return last;
}

}  // namespace

// A spare tile at the end lets a kernel load past the last one's own positions.
TrimmedLevels::TrimmedLevels(const Frame& frame)
    : frame_(frame),
      blocks_(frame.blocks_per_mcu()),
      tiles_(chunk_count(frame) * blocks_),
      positions_(64 * (tiles_.size() + 1)) {}

TrimmedLevels::TrimmedLevels(const Coefficients& whole)
    : frame_(whole.frame()),
      blocks_(frame_.blocks_per_mcu()),
      tiles_(chunk_count(frame_) * blocks_) {
  for (size_t i = 0; i < tiles_.size(); ++i) tiles_[i].levels = whole.tiles({}) + i;
}

void TrimmedLevels::put(ChunkPosition chunk, const LevelTile* tiles) {
  TrimmedTile* trimmed = &tiles_[chunk_index(frame_, chunk) * blocks_];
  size_t positions = 0;
  for (int i = 0; i < blocks_; ++i) {
    trimmed[i].last = last_kept(tiles[i]);
    positions += trimmed[i].last + 1;
  }
  Lanes<int16_t>* out = &positions_[used_.fetch_add(positions)];
  for (int i = 0; i < blocks_; ++i) {
    trimmed[i].levels = reinterpret_cast<const LevelTile*>(out);
    out = std::copy_n(tiles[i].values.begin(), trimmed[i].last + 1, out);
  }
}

LevelSource TrimmedLevels::as_source() const {
  return [this](ChunkPosition chunk, LevelTile* out) {
    for (const TrimmedTile& tile : std::span(tiles(chunk), blocks_)) {
      const auto zeros =
          std::copy_n(tile.levels->values.begin(), tile.last + 1, out->values.begin());
      std::fill(zeros, out->values.end(), Lanes<int16_t>{});
      ++out;
    }
  };
}

size_t TrimmedLevels::bytes_for(const Frame& frame) {
  return chunk_count(frame) * frame.blocks_per_mcu() * (sizeof(LevelTile) + sizeof(TrimmedTile));
}

}  // namespace tessera::jpeg
