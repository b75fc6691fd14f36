#pragma once

#include "codec/jpeg/decoder/bit_reader.h"
#include "codec/jpeg/decoder/block_row.h"
#include "codec/jpeg/decoder/parse.h"

namespace tessera::jpeg {

class PairTable;

struct BitsRead {
  uint64_t dc = 0;
  uint64_t ac = 0;
};

// Decodes one scan a row of MCUs at a time (T.81 F.2 and G.2).
class ScanReader {
 public:
  ScanReader(const ParsedStream& stream, const Scan& scan);

  // Rows come in order. The last one checks that the scan ends there.
  void read_row(int mcu_row, McuRow& row);

  const BitsRead& bits_read(int component) const { return bits_read_[component]; }

 private:
  enum class Coding { kSequential, kFirstDc, kRefinedDc, kFirstAc, kRefinedAc };

  template <Coding kCoding>
  void read_row_as(int mcu_row, McuRow& row);
  template <Coding kCoding>
  void read_block(BitReader& bits, const ScanComponent& part, BlockRow& blocks, int x);
  int read_dc(BitReader& bits, const ScanComponent& part);
  void read_first_ac(BitReader& bits, const DecodingTable& table, int16_t* block,
                     uint64_t& nonzero);
  void read_refined_ac(BitReader& bits, const DecodingTable& table, int16_t* block,
                       uint64_t& nonzero);
  void start_interval();
  void finish_interval() const;

  const Frame& frame_;
  const Scan& scan_;
  const uint8_t* data_;
  const bool progressive_;
  BitReader bits_;
  size_t intervals_started_ = 0;
  size_t end_position_ = 0;  // of the interval, in bits
  size_t mcus_to_restart_ = 0;
  std::array<int16_t, 3> previous_dc_{};
  uint32_t blocks_in_run_ = 0;  // still to pass with nothing new in the band
  std::array<BitsRead, 3> bits_read_{};
  std::array<std::shared_ptr<const PairTable>, 3> pairs_;  // by component, in a sequential scan
};

McuRow blank_mcu_row(const Frame& frame);

// Advances all of a stream's scans together, so that even a progressive image is decoded with one
// row of coefficients in memory.
class LevelReader {
 public:
  explicit LevelReader(const ParsedStream& stream);

  // The caller zeroes the levels, or swaps in a blank row, before it asks for the next row.
  McuRow& next_row();

  // For a caller that only looks at levels: zeroes them, then reads on.
  McuRow& skip_to_next_row();

  BitsRead bits_read(int component) const;

 private:
  std::vector<ScanReader> scans_;
  McuRow row_;
  int rows_read_ = 0;
};

}  // namespace tessera::jpeg
