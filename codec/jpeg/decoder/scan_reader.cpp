#include "codec/jpeg/decoder/scan_reader.h"

#include <bit>

#include "codec/base/error.h"
#include "codec/base/quick_shifts.h"
#include "codec/jpeg/decoder/pair_table.h"

namespace tessera::jpeg {
namespace {

constexpr int kEndOfBand = DecodingTable::kEndOfBand;

[[noreturn, gnu::noinline]] void fail(const char* fault) {
  throw damaged_image(std::string("The JPEG's image data is damaged: ") + fault + ".");
}

[[gnu::always_inline]] inline void read_sequential_ac(BitReader& bits, const DecodingTable& table,
                                                      const PairTable& pairs, int16_t* block) {
  // An end-of-block is a long run with a zero after it, so the loop has a single exit.
  size_t position = 0;
  const PairTable::Entry* pair = &bits.peek_symbol(pairs);
  PairTable::Entry single;
  do {
    if (position + pair->first_advance >= 63) [[unlikely]] {
      single = PairTable::Entry(bits.peek_symbol(table));
      pair = &single;
    }
    // Loads go before stores: many virtual machines let none pass a store of unknown address.
    const size_t first = BlockRow::kOffset[position + pair->first_advance];
    position += pair->advance;
    const size_t last = BlockRow::kOffset[position];
    const int16_t first_value = pair->first_value;  // NOLINT(bugprone-signed-char-misuse)
    const int last_value = pair->last_value(bits.take_peeked(pair->length));
    pair = &bits.peek_symbol(pairs);
    block[first] = first_value;
    block[last] = static_cast<int16_t>(last_value);
  } while (position < 63);
  if (position > 63 && position < kEndOfBand) fail("a block has over 64 coefficients");
}

uint32_t read_run_of_blocks(BitReader& bits, DecodingTable::Entry entry) {
  const int size = entry.run - kEndOfBand;
  return (1U << size) + bits.take_bits(size);
}

// Each coefficient that is already non-zero takes a bit, which may add to its magnitude.
[[gnu::always_inline]] inline void correct(BitReader& bits, int16_t* block, uint64_t positions,
                                           int step) {
  for (; positions != 0; positions &= positions - 1) {
    int16_t& level = block[BlockRow::kOffset[std::countr_zero(positions)]];
    level = static_cast<int16_t>(level + (level < 0 ? -step : step) * int(bits.take_bits(1)));
  }
}

}  // namespace

ScanReader::ScanReader(const ParsedStream& stream, const Scan& scan)
    : frame_(stream.frame),
      scan_(scan),
      data_(stream.data.data()),
      progressive_(stream.progressive) {
  if (progressive_) return;
  const ScanComponent* before = nullptr;
  for (const ScanComponent& part : scan.components) {
    // Cb and Cr nearly always share a table, and one copy is kinder to the cache.
    const bool shares = before != nullptr && before->ac->source() == part.ac->source();
    pairs_[part.index] = shares ? pairs_[before->index] : std::make_shared<PairTable>(*part.ac);
    before = &part;
  }
}

void ScanReader::finish_interval() const {
  if (end_position_ - bits_.position(data_) >= 8) fail("bytes are left over after its blocks");
}

void ScanReader::start_interval() {
  if (intervals_started_ > 0) finish_interval();
  if (intervals_started_ + 1 == scan_.interval_bounds.size()) fail("a restart marker is missing");
  bits_ = BitReader(data_ + scan_.interval_bounds[intervals_started_]);
  end_position_ = size_t{8} * scan_.interval_bounds[++intervals_started_];
  mcus_to_restart_ = scan_.restart_interval > 0 ? scan_.restart_interval : SIZE_MAX;
  previous_dc_ = {};
  blocks_in_run_ = 0;
}

[[gnu::always_inline]] inline int ScanReader::read_dc(BitReader& bits, const ScanComponent& part) {
  const DecodingTable::Entry entry = bits.peek_symbol(*part.dc);
  bits_read_[part.index].dc += entry.length;
  int16_t& dc = previous_dc_[part.index];
  return dc = static_cast<int16_t>(dc + bits.take_value(entry));
}

[[gnu::always_inline]] inline void ScanReader::read_first_ac(BitReader& bits,
                                                             const DecodingTable& table,
                                                             int16_t* block, uint64_t& nonzero) {
  if (blocks_in_run_ > 0) {
    --blocks_in_run_;
    return;
  }
  const ScanBand band = scan_.band;
  uint64_t found = 0;
  for (int position = band.first; position <= band.last; ++position) {
    const DecodingTable::Entry entry = bits.peek_symbol(table);
    const int value = bits.take_value(entry);
    position += entry.run;
    if (position > band.last) {
      if (entry.run < kEndOfBand) fail("a run passes the end of its band");
      blocks_in_run_ = read_run_of_blocks(bits, entry) - 1;
      break;
    }
    block[BlockRow::kOffset[position]] = static_cast<int16_t>(value << band.low_bit);
    found |= uint64_t{value != 0} << position;
  }
  nonzero |= found;
}

[[gnu::always_inline]] inline void ScanReader::read_refined_ac(BitReader& bits,
                                                               const DecodingTable& table,
                                                               int16_t* block, uint64_t& nonzero) {
  const int step = 1 << scan_.band.low_bit;
  uint64_t ahead = ~uint64_t{0} << scan_.band.first & ~uint64_t{0} >> (63 - scan_.band.last);
  while (blocks_in_run_ == 0 && ahead != 0) {
    const DecodingTable::Entry entry = bits.peek_symbol(table);
    const int sign = bits.take_value(entry);
    if (entry.run >= kEndOfBand) {
      blocks_in_run_ = read_run_of_blocks(bits, entry);
      break;
    }
    uint64_t zeros = ahead & ~nonzero;
    for (int i = 0; i < entry.run; ++i) zeros &= zeros - 1;
    if (zeros == 0 || entry.size > 1) fail("a refinement doesn't fit its block");
    const uint64_t passed = zeros ^ (zeros - 1);
    correct(bits, block, ahead & passed & nonzero, step);
    const int position = std::countr_zero(zeros);
    block[BlockRow::kOffset[position]] = static_cast<int16_t>(sign * step);
    nonzero |= uint64_t{entry.size} << position;
    ahead &= ~passed;
  }
  if (blocks_in_run_ > 0) {
    correct(bits, block, ahead & nonzero, step);
    --blocks_in_run_;
  }
}

template <ScanReader::Coding kCoding>
[[gnu::always_inline]] inline void ScanReader::read_block(BitReader& bits,
                                                          const ScanComponent& part,
                                                          BlockRow& blocks, int x) {
  int16_t* block = blocks.block(x);
  if constexpr (kCoding == Coding::kSequential || kCoding == Coding::kFirstDc) {
    block[0] = static_cast<int16_t>(read_dc(bits, part) << scan_.band.low_bit);
  } else if constexpr (kCoding == Coding::kRefinedDc) {
    block[0] = static_cast<int16_t>(block[0] | bits.take_bits(1) << scan_.band.low_bit);
    ++bits_read_[part.index].dc;
  }
  const size_t ac_start = bits.position(data_);
  if constexpr (kCoding == Coding::kSequential) {
    read_sequential_ac(bits, *part.ac, *pairs_[part.index], block);
  } else if constexpr (kCoding == Coding::kFirstAc) {
    read_first_ac(bits, *part.ac, block, blocks.nonzero(x));
  } else if constexpr (kCoding == Coding::kRefinedAc) {
    read_refined_ac(bits, *part.ac, block, blocks.nonzero(x));
  }
  const size_t end = bits.position(data_);
  bits_read_[part.index].ac += end - ac_start;
  if (end > end_position_) fail("it ends before its last block");
}

template <ScanReader::Coding kCoding>
void ScanReader::read_row_as(int mcu_row, McuRow& row) {
  // A local copy stays in registers.
  BitReader bits = bits_;
  const auto start_mcu = [&]() __attribute__((always_inline)) {
    if (mcus_to_restart_ == 0) {
      bits_ = bits;
      start_interval();
      bits = bits_;
    }
    --mcus_to_restart_;
  };
  if (scan_.components.size() == 1) {
    // Alone in a scan, each block is an MCU and none is padding (T.81 A.2.2).
    const ScanComponent& part = scan_.components[0];
    const Size blocks = frame_.blocks(part.index);
    const int down = frame_.components[part.index].down;
    for (int y = 0; y < std::min(down, blocks.height - mcu_row * down); ++y) {
      for (int x = 0; x < blocks.width; ++x) {
        start_mcu();
        read_block<kCoding>(bits, part, row[part.index][y], x);
      }
    }
  } else {
    struct Slot {
      const ScanComponent* part;
      BlockRow* blocks;
      int across;
      int x;
    };
    std::vector<Slot> slots;
    for (const ScanComponent& part : scan_.components) {
      const int across = frame_.components[part.index].across;
      for (BlockRow& blocks : row[part.index]) {
        for (int x = 0; x < across; ++x) slots.push_back({&part, &blocks, across, x});
      }
    }
    for (int mcu = 0; mcu < frame_.mcus.width; ++mcu) {
      start_mcu();
      for (const Slot& slot : slots) {
        read_block<kCoding>(bits, *slot.part, *slot.blocks, mcu * slot.across + slot.x);
      }
    }
  }
  bits_ = bits;
}

void ScanReader::read_row(int mcu_row, McuRow& row) {
  const ScanBand& band = scan_.band;
  if (!progressive_) {
    with_quick_shifts([&] { read_row_as<Coding::kSequential>(mcu_row, row); });
  } else if (band.first == 0) {
    band.refines ? read_row_as<Coding::kRefinedDc>(mcu_row, row)
                 : read_row_as<Coding::kFirstDc>(mcu_row, row);
  } else {
    band.refines ? read_row_as<Coding::kRefinedAc>(mcu_row, row)
                 : read_row_as<Coding::kFirstAc>(mcu_row, row);
  }
  if (mcu_row + 1 == frame_.mcus.height) finish_interval();
}

McuRow blank_mcu_row(const Frame& frame) {
  McuRow row;
  for (const Component& component : frame.components) {
    std::vector<BlockRow>& rows = row.emplace_back();
    for (int y = 0; y < component.down; ++y) rows.emplace_back(frame.mcus.width * component.across);
  }
  return row;
}

LevelReader::LevelReader(const ParsedStream& stream) : row_(blank_mcu_row(stream.frame)) {
  scans_.reserve(stream.scans.size());
  for (const Scan& scan : stream.scans) scans_.emplace_back(stream, scan);
}

McuRow& LevelReader::next_row() {
  for (std::vector<BlockRow>& component : row_) {
    for (BlockRow& blocks : component) blocks.forget_nonzero();
  }
  for (ScanReader& scan : scans_) scan.read_row(rows_read_, row_);
  ++rows_read_;
  return row_;
}

McuRow& LevelReader::skip_to_next_row() {
  for (std::vector<BlockRow>& component : row_) {
    for (BlockRow& blocks : component) std::fill_n(blocks.block(0), 64 * blocks.blocks(), 0);
  }
  return next_row();
}

BitsRead LevelReader::bits_read(int component) const {
  BitsRead total;
  for (const ScanReader& scan : scans_) {
    total.dc += scan.bits_read(component).dc;
    total.ac += scan.bits_read(component).ac;
  }
  return total;
}

}  // namespace tessera::jpeg
