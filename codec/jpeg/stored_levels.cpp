#include "codec/jpeg/stored_levels.h"

#include "codec/base/error.h"
#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/decoder/scan_reader.h"
#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/source_frame.h"
#include "codec/jpeg/turn.h"

namespace tessera::jpeg {
namespace {

// Turns stored blocks and lays them out as tiles. It goes through the file in bands of kLanes rows
// of MCUs, each of which makes as many rows of chunks or, with the axes swapped, one column.
class BlockTurner {
 public:
  // The blocks of a component's row `y`, which must last until kLanes more rows of MCUs are read.
  using RowReader = std::function<JBLOCKROW(int component, int y)>;

  BlockTurner(const Frame& stored, Orientation orientation)
      : stored_(stored),
        oriented_(Turn(orientation).keeps_grid_of(stored)),
        turn_(oriented_ ? orientation : Orientation::kUpright),
        turned_(turn_.applied_to(stored)),
        rows_(stored.channels()) {
    for (int position = 0; position < 64; ++position) {
      index_[position] = turn_.stored_index(kZigzag[position]);
      sign_[position] = turn_.sign_of(index_[position]);
    }
  }

  StoredLevels read(const RowReader& read_row, const Executor& executor) {
    auto levels = std::make_unique<TrimmedLevels>(turned_);
    const int mcu_rows = stored_.mcus.height;
    for (int row = 0; row < mcu_rows; ++row) {
      for (int c = 0; c < stored_.channels(); ++c) {
        const int end = std::min((row + 1) * stored_.components[c].down, stored_.blocks(c).height);
        while (std::ssize(rows_[c]) < end) rows_[c].push_back(read_row(c, rows_[c].size()));
      }
      const int place = turn_.mirrors_y ? mcu_rows - 1 - row : row;
      const bool ends_band = place % kLanes == (turn_.mirrors_y ? 0 : kLanes - 1);
      if (ends_band || row + 1 == mcu_rows) put_band(place / kLanes, *levels, executor);
    }
    if (out_of_range_) return {nullptr, "it has coefficients that no 8-bit image gives"};
    return {std::move(levels), "", oriented_};
  }

 private:
  void put_band(int band, TrimmedLevels& levels, const Executor& executor) {
    const int top = turn_.swaps ? 0 : band * kLanes;
    const int rows =
        turn_.swaps ? turned_.mcus.height : std::min(kLanes, turned_.mcus.height - top);
    const int left = turn_.swaps ? band : 0;
    const int right = turn_.swaps ? band + 1 : chunks_across(turned_);
    executor.parallel_for(rows, [&](size_t row) {
      std::array<LevelTile, kMaxBlocksPerMcu> tiles;
      for (ChunkPosition chunk = {top + static_cast<int>(row), left}; chunk.column < right;
           ++chunk.column) {
        load(chunk, tiles.data());
        levels.put(chunk, tiles.data());
      }
    });
  }

  void load(ChunkPosition chunk, LevelTile* tiles) {
    LevelTile* tile = tiles;
    for (int c = 0; c < turned_.channels(); ++c) {
      const Component& component = turned_.components[c];
      for (int block = 0; block < component.blocks(); ++block, ++tile) {
        const int y = chunk.row * component.down + block / component.across;
        for (int lane = 0; lane < kLanes; ++lane) {
          const int mcu = chunk.column * kLanes + lane;
          copy_block(find(c, mcu * component.across + block % component.across, y), *tile, lane);
        }
      }
    }
    blank_padding_blocks(turned_, chunk, tiles);
  }

  // Padding gets the nearest block, which is blanked or never coded.
  const JCOEF* find(int component, int x, int y) const {
    const Size blocks = stored_.blocks(component);
    if (turn_.swaps) std::swap(x, y);
    x = std::min(x, blocks.width - 1);
    y = std::min(y, blocks.height - 1);
    return rows_[component][turn_.mirrors_y ? blocks.height - 1 - y : y]
                [turn_.mirrors_x ? blocks.width - 1 - x : x];
  }

  void copy_block(const JCOEF* levels, LevelTile& tile, int lane) {
    // What the size categories of 8-bit JPEG reach (T.81 F.1.2).
    int magnitudes = levels[0] == -1024 ? 0 : std::abs(levels[0]);
    tile[0][lane] = levels[0];
    for (int position = 1; position < 64; ++position) {
      const int level = levels[index_[position]];
      magnitudes |= std::abs(level);
      tile[position][lane] = static_cast<int16_t>(level * sign_[position]);
    }
    if (magnitudes > 1023) out_of_range_ = true;
  }

  Frame stored_;
  bool oriented_;
  Turn turn_;
  Frame turned_;
  std::vector<std::vector<JBLOCKROW>> rows_;
  std::array<int, 64> index_{};
  std::array<int, 64> sign_{};
  std::atomic<bool> out_of_range_ = false;
};

// Our decoder's last kLanes rows of MCUs, in libjpeg-turbo's layout.
class BandWindow {
 public:
  explicit BandWindow(const ParsedStream& stream) : frame_(stream.frame), reader_(stream) {
    for (int c = 0; c < frame_.channels(); ++c) {
      rows_.emplace_back(kLanes * frame_.components[c].down * frame_.blocks(c).width);
    }
  }

  JBLOCKROW read_row(int component, int y) {
    const int down = frame_.components[component].down;
    if (component == 0 && y % down == 0) current_ = &reader_.skip_to_next_row();
    const int width = frame_.blocks(component).width;
    JBLOCKROW out = &rows_[component][y % (kLanes * down) * width];
    for (int x = 0; x < width; ++x) {
      const int16_t* block = (*current_)[component][y % down].block(x);
      for (int v = 0; v < 8; ++v) std::copy_n(block + v * BlockRow::kRowStride, 8, &out[x][8 * v]);
    }
    return out;
  }

 private:
  const Frame& frame_;
  LevelReader reader_;
  McuRow* current_ = nullptr;
  std::vector<Buffer<JBLOCK>> rows_;
};

// Our decoder takes only files with no oddity.
template <typename Read>
auto if_regular(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    return std::nullopt;
  }
}

}  // namespace

StoredLevels read_stored_levels(ByteSpan file, Orientation orientation, const ImageLimits& limits,
                                const Executor& executor) {
  LibjpegSession session(file, LibjpegSession::Tolerance::kOddities, limits, executor);
  if (source_frame(session.info())) {
    auto levels = if_regular([&] {
      const ParsedStream stream = parse_stream(file, limits);
      BandWindow window(stream);
      return BlockTurner(stream.frame, orientation)
          .read([&](int component, int y) { return window.read_row(component, y); }, executor);
    });
    if (levels) return std::move(*levels);
  }
  session.read_coefficients();
  const std::optional<Frame> stored = source_frame(session.info());
  if (!stored) return {nullptr, "it isn't ordinary grey or YCbCr"};
  return BlockTurner(*stored, orientation)
      .read([&](int component, int y) { return session.block_row(component, y); }, executor);
}

bool reads_in_bands(ByteSpan file, const ImageLimits& limits) {
  return if_regular([&] { return parse_stream(file, limits).scan_bytes; }).has_value();
}

}  // namespace tessera::jpeg
