#pragma once

#include "codec/archive/scans/mcu_row.h"
#include "codec/archive/scans/notes.h"
#include "codec/archive/scans/stuffed_bits.h"
#include "codec/archive/scans/tables.h"

namespace tessera::archive {

// Undoes a scan's Huffman coding (T.81 F.2 and G.2). Unlike a decoder, it accepts just what
// ScanWriter can write again, and meets anything else by stopping.
class ScanReader {
 public:
  // A survey finds out how far the scan can be modelled, and its longest run. Notes are taken once
  // the scan holds those two.
  enum class Purpose { kSurvey, kTakeNotes };

  // `start` lies before the first row that will be read.
  ScanReader(ByteSpan file, const Frame& frame, const Scan& scan, const Seam& start,
             Purpose purpose);

  // Adds the scan's share of the row to `blocks`, as far as the scan's count of units goes. Returns
  // false if it stopped at a unit that it can't accept, part of which may be in `blocks`.
  bool read_row(int mcu_row, McuRow& blocks);

  // After the last unit that was accepted.
  Seam seam() const;
  uint32_t units_read() const { return units_read_; }
  uint32_t longest_run() const { return accepted_.longest_run; }
  Bytes take_notes() { return notes_.take(); }

 private:
  class SymbolTable {
   public:
    explicit SymbolTable(const jpeg::HuffmanTable& table);
    int read(StuffedReader& bits) const;  // -1 for a code that we would not write

   private:
    static constexpr int kShortBits = 9;
    struct Entry {
      uint16_t code = 0;  // left-aligned
      uint8_t length = 0;
      uint8_t symbol = 0;
    };
    std::array<Entry, 1 << kShortBits> short_codes_{};
    std::vector<Entry> long_codes_;  // sorted
  };

  struct State {
    StuffedReader bits;
    uint32_t run;
    std::array<int16_t, kMostComponents> dc;
    uint32_t longest_run;
  };

  bool read_restart(uint32_t number);
  bool read_block(size_t part, Block& block);
  bool read_dc(size_t part, Block& block);
  bool read_first_ac(const SymbolTable& table, Block& block);
  bool read_refined_ac(const SymbolTable& table, Block& block);
  int correct(Block& block, int position, int zeros);
  bool start_run(int size, bool block_is_empty);
  void note(Note kind, int value);
  bool has_too_many_notes() const;

  const Scan& scan_;
  bool surveying_;
  UnitGrid grid_;
  std::vector<SymbolTable> dc_tables_;  // by part
  std::vector<SymbolTable> ac_tables_;
  State now_;
  State accepted_;
  size_t first_offset_;
  uint32_t units_read_ = 0;
  uint64_t block_ = 0;
  uint8_t padding_ = 0xFF;
  uint32_t joinable_run_ = 0;  // the length of the run that the last block was in, or 0
  NoteWriter notes_;
  size_t note_count_ = 0;
  size_t full_runs_ = 0;  // which would each need a note if a longer one came
};

}  // namespace tessera::archive
