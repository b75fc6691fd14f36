#include "codec/jpeg/encoder/progressive_scan.h"

#include "codec/jpeg/encoder/level_masks.h"
#include "codec/jpeg/encoder/scan_writer.h"

namespace tessera::jpeg {
namespace {

// One lane of a tile.
struct Block {
  int operator[](int position) const { return tile[position][lane]; }

  const LevelTile& tile;
  int lane;
};

class ScanTokenizer {
 public:
  ScanTokenizer(const ProgressiveScan& scan, const TokenConsumer& consume)
      : band_(scan.band), table_(ac_table(scan.component)), consume_(consume) {}

  void add_dc(Block block, int component) {
    const int value = block[0] >> band_.low_bit;
    if (band_.refines) {
      add_bare_bits(value & 1, 1);
    } else {
      const Amplitude change(value - std::exchange(previous_dc_[component], value));
      *next_++ = make_token(dc_table(component), change.size, change.bits);
    }
    flush_if_full();
  }

  // `sent` marks the coefficients that this scan makes non-zero.
  void add_first_ac(Block block, uint64_t sent) {
    if (sent != 0) end_run();
    int previous = band_.first - 1;
    Token* next = next_;
    for (; sent != 0; sent &= sent - 1) {
      const int position = std::countr_zero(sent);
      int run = position - std::exchange(previous, position) - 1;
      for (; run > 15; run -= 16) *next++ = make_token(table_, kSixteenZeros);
      const int level = block[position];
      const unsigned magnitude = std::abs(level) >> band_.low_bit;
      const int size = std::bit_width(magnitude | 1);
      *next++ = make_token(table_, run << 4 | size, (magnitude ^ level >> 31) & ((1U << size) - 1));
    }
    next_ = next;
    if (previous < band_.last) extend_run();
    flush_if_full();
  }

  // `known` marks those that were non-zero already. Each gets a correction bit, which follows the
  // next symbol (T.81 G.1.2.3).
  void add_refined_ac(Block block, uint64_t sent, uint64_t known) {
    if (sent != 0) end_run();
    const bool ends_early = (sent >> band_.last & 1) == 0;
    int previous = band_.first - 1;
    int run = 0;
    for (uint64_t left = sent | known; left != 0; left &= left - 1) {
      const int position = std::countr_zero(left);
      run += position - std::exchange(previous, position) - 1;
      // Zeros after the last new coefficient belong to the end of the band instead.
      for (; run > 15 && sent >> position != 0; run -= 16) {
        add_symbol(make_token(table_, kSixteenZeros));
      }
      const int level = block[position];
      if ((known >> position & 1) != 0) {
        add_correction(std::abs(level) >> band_.low_bit & 1);
      } else {
        add_symbol(make_token(table_, std::exchange(run, 0) << 4 | 1, level > 0 ? 1 : 0));
      }
    }
    if (ends_early) extend_run();
    flush_if_full();
  }

  void finish() {
    end_run();
    consume_({tokens_.data(), next_});
  }

 private:
  static constexpr int kLongestRun = 0x7FFF;
  static constexpr size_t kBatch = 2048;
  static constexpr size_t kMaxCorrections = 512;  // tokens of them, held back behind one run

  void add_bare_bits(unsigned bits, int count) { *next_++ = make_token(kBareBits, count, bits); }

  void add_correction(unsigned bit) {
    correction_bits_ = correction_bits_ << 1 | bit;
    if (++correction_count_ == 16) {
      corrections_[full_corrections_++] = make_token(kBareBits, 16, correction_bits_);
      correction_bits_ = correction_count_ = 0;
    }
  }

  void add_symbol(Token token) {
    *next_++ = token;
    for (size_t i = 0; i < full_corrections_; ++i) *next_++ = corrections_[i];
    *next_ = make_token(kBareBits, correction_count_, correction_bits_);
    next_ += correction_count_ > 0 ? 1 : 0;
    full_corrections_ = correction_bits_ = correction_count_ = 0;
  }

  void extend_run() {
    if (++run_ == kLongestRun || full_corrections_ + 8 > kMaxCorrections) end_run();
  }

  void end_run() {
    if (run_ == 0) return;
    const int size = std::bit_width(run_) - 1;
    add_symbol(make_token(table_, size << 4, run_ - (1U << size)));
    run_ = 0;
  }

  void flush_if_full() {
    if (next_ < &tokens_[kBatch]) return;
    consume_({tokens_.data(), next_});
    next_ = tokens_.data();
  }

  const ScanBand band_;
  const int table_;
  const TokenConsumer& consume_;
  std::array<int, 3> previous_dc_{};
  unsigned run_ = 0;  // of blocks with nothing more in the band
  std::array<Token, kMaxCorrections> corrections_;
  size_t full_corrections_ = 0;
  unsigned correction_bits_ = 0;
  int correction_count_ = 0;
  std::array<Token, kBatch + kMaxCorrections + 256> tokens_;
  Token* next_ = tokens_.data();
};

void tokenize_dc_row(const TrimmedLevels& coefficients, int row, ScanTokenizer& tokenizer) {
  const Frame& frame = coefficients.frame();
  for (int column = 0; column < chunks_across(frame); ++column) {
    const TrimmedTile* tiles = coefficients.tiles({row, column});
    for (int lane = 0; lane < used_lanes(frame, column); ++lane) {
      const TrimmedTile* tile = tiles;
      for (int c = 0; c < frame.channels(); ++c) {
        for (int i = 0; i < frame.components[c].blocks(); ++i, ++tile) {
          tokenizer.add_dc({*tile->levels, lane}, c);
        }
      }
    }
  }
}

Lanes<uint64_t> masks_within(const TrimmedTile& tile, const ScanBand& band, int magnitude) {
  if (tile.last < band.first) return {};
  return level_masks(*tile.levels, band.first, std::min(band.last, tile.last), magnitude);
}

// An AC scan goes through one component's blocks row by row, without padding (T.81 A.2.2).
void tokenize_ac_row(const TrimmedLevels& coefficients, const ProgressiveScan& scan, int block_row,
                     ScanTokenizer& tokenizer) {
  const Frame& frame = coefficients.frame();
  const Component& component = frame.components[scan.component];
  const ScanBand& band = scan.band;
  const int first_tile =
      frame.first_block(scan.component) + block_row % component.down * component.across;
  int blocks_left = frame.blocks(scan.component).width;
  for (int column = 0; blocks_left > 0; ++column) {
    const TrimmedTile* tiles =
        coefficients.tiles({block_row / component.down, column}) + first_tile;
    std::array<Lanes<uint64_t>, 4> nonzero;
    std::array<Lanes<uint64_t>, 4> known;
    for (int i = 0; i < component.across; ++i) {
      nonzero[i] = masks_within(tiles[i], band, 1 << band.low_bit);
      if (band.refines) known[i] = masks_within(tiles[i], band, 2 << band.low_bit);
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int i = 0; i < component.across && blocks_left > 0; ++i, --blocks_left) {
        if (band.refines) {
          tokenizer.add_refined_ac({*tiles[i].levels, lane}, nonzero[i][lane] & ~known[i][lane],
                                   known[i][lane]);
        } else {
          tokenizer.add_first_ac({*tiles[i].levels, lane}, nonzero[i][lane]);
        }
      }
    }
  }
}

}  // namespace

void tokenize_scan(const TrimmedLevels& coefficients, const ProgressiveScan& scan, int row_step,
                   const TokenConsumer& consume, const Executor& executor) {
  const Frame& frame = coefficients.frame();
  const int down = frame.components[scan.component].down;
  const int block_rows = frame.blocks(scan.component).height;
  ScanTokenizer tokenizer(scan, consume);
  for (int row = 0; row < frame.mcus.height; row += row_step) {
    executor.throw_if_stopped();
    if (scan.band.first == 0) {
      tokenize_dc_row(coefficients, row, tokenizer);
      continue;
    }
    for (int y = row * down; y < std::min((row + 1) * down, block_rows); ++y) {
      tokenize_ac_row(coefficients, scan, y, tokenizer);
    }
  }
  tokenizer.finish();
}

}  // namespace tessera::jpeg
