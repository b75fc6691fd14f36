#include "codec/jpeg/repack.h"

#include "codec/base/error.h"
#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/encoder/progressive.h"
#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/encoder/sequential.h"
#include "codec/jpeg/source_frame.h"
#include "codec/jpeg/turn.h"

namespace tessera::jpeg {
namespace {

Error not_repackable(const std::string& why) {
  return {ErrorKind::kUnprocessable, "not_repackable",
          "The JPEG can't be repacked without loss: " + why + ". Leave out lossless=true."};
}

// libjpeg-turbo's blocks, turned and laid out as tiles.
class StoredBlocks {
 public:
  StoredBlocks(LibjpegSession& session, const Frame& stored, Turn turn)
      : stored_(stored), turned_(turn.applied_to(stored)), turn_(turn), rows_(stored.channels()) {
    for (int c = 0; c < stored.channels(); ++c) {
      for (int y = 0; y < stored.blocks(c).height; ++y) rows_[c].push_back(session.block_row(c, y));
    }
    for (int position = 0; position < 64; ++position) {
      index_[position] = turn.stored_index(kZigzag[position]);
      sign_[position] = turn.sign_of(index_[position]);
    }
  }

  const Frame& frame() const { return turned_; }

  void load(ChunkPosition chunk, LevelTile* tiles) const {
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

 private:
  // Padding gets the nearest block, which is blanked or never coded.
  const JCOEF* find(int component, int x, int y) const {
    const Size blocks = stored_.blocks(component);
    if (turn_.swaps) std::swap(x, y);
    x = std::min(x, blocks.width - 1);
    y = std::min(y, blocks.height - 1);
    return rows_[component][turn_.mirrors_y ? blocks.height - 1 - y : y]
                [turn_.mirrors_x ? blocks.width - 1 - x : x];
  }

  void copy_block(const JCOEF* levels, LevelTile& tile, int lane) const {
    // What the size categories of 8-bit JPEG reach (T.81 F.1.2).
    int magnitudes = levels[0] == -1024 ? 0 : std::abs(levels[0]);
    tile[0][lane] = levels[0];
    for (int position = 1; position < 64; ++position) {
      const int level = levels[index_[position]];
      magnitudes |= std::abs(level);
      tile[position][lane] = static_cast<int16_t>(level * sign_[position]);
    }
    if (magnitudes > 1023) throw not_repackable("it has coefficients that no 8-bit image gives");
  }

  Frame stored_;
  Frame turned_;
  Turn turn_;
  std::vector<std::vector<JBLOCKROW>> rows_;
  std::array<int, 64> index_{};
  std::array<int, 64> sign_{};
};

// libjpeg-turbo's own copy is freed on return.
Coefficients read_levels(ByteSpan file, const RepackSettings& settings, bool& oriented,
                         const Executor& executor) {
  LibjpegSession session(file, LibjpegSession::Tolerance::kOddities, settings.limits, executor);
  session.read_coefficients();
  const std::optional<Frame> stored = source_frame(session.info());
  if (!stored) throw not_repackable("it isn't ordinary grey or YCbCr");
  oriented = Turn(settings.orientation).keeps_grid_of(*stored);
  const StoredBlocks blocks(session, *stored,
                            Turn(oriented ? settings.orientation : Orientation::kUpright));
  return {blocks.frame(), [&](ChunkPosition chunk, LevelTile* tiles) { blocks.load(chunk, tiles); },
          executor};
}

}  // namespace

Repacked repack(ByteSpan file, const RepackSettings& settings, const Executor& executor) {
  Repacked best;
  const Coefficients levels = read_levels(file, settings, best.oriented, executor);
  best.progressive = settings.progressive.value_or(settings.huffman == Huffman::kOptimized);
  const ScanSearch search = settings.exhaustive ? ScanSearch::kThorough : ScanSearch::kQuick;
  if (best.progressive) best.stream = write_progressive(levels, search, executor);
  if (settings.progressive == true) return best;

  Bytes sequential =
      write_sequential(levels.frame(), levels.as_source(), settings.huffman, executor);
  if (!best.progressive || sequential.size() <= best.stream.size()) {
    best.stream = std::move(sequential);
    best.progressive = false;
  }
  return best;
}

size_t repack_memory(Size size, int channels, size_t file_bytes, Subsampling subsampling) {
  const size_t levels = Coefficients::bytes_for(Frame(size, channels, subsampling));
  return 2 * levels + 4 * file_bytes + (size_t{1} << 20);
}

}  // namespace tessera::jpeg
