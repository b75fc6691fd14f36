#pragma once

#include "codec/archive/scans/mcu_row.h"
#include "codec/archive/scans/notes.h"
#include "codec/archive/scans/stuffed_bits.h"
#include "codec/archive/scans/tables.h"

namespace tessera::archive {

// A scan's codes, by part.
struct ScanCodes {
  // Throws damaged_stream if the file lacks one of the tables.
  ScanCodes(ByteSpan file, const Scan& scan);

  std::vector<HuffmanCodes> dc;
  std::vector<HuffmanCodes> ac;
};

// Writes one strip's share of a scan into its place in the file (T.81 F.1.2 and G.1.2). Throws
// damaged_stream if the coefficients have no codes or don't fill that place exactly.
class ScanWriter {
 public:
  ScanWriter(std::span<uint8_t> file, const CodedImage& image, size_t strip, size_t scan,
             const ScanCodes& codes);

  void write_row(int mcu_row, McuRow& blocks);
  void finish();

 private:
  void write_restart(uint32_t number);
  void write_block(size_t part, const Block& block);
  void write_dc(size_t part, int value);
  void write_first_ac(const HuffmanCodes& codes, const Block& block);
  void write_refined_ac(const HuffmanCodes& codes, const Block& block);
  void write_value(const HuffmanCodes& codes, int zeros, int value);
  void write_symbol(const HuffmanCodes& codes, int symbol);
  void join_run(const HuffmanCodes& codes);
  void end_run();
  void write_corrections();

  const Scan& scan_;
  const ScanCodes& codes_;
  UnitGrid grid_;
  StuffedWriter bits_;
  NoteReader notes_;
  std::array<int16_t, kMostComponents> dc_;
  uint32_t inherited_run_;  // blocks whose end-of-band symbol an earlier strip wrote
  uint32_t bequeathed_run_;
  uint32_t run_ = 0;
  std::vector<bool> corrections_;  // that wait for the symbol before them
  uint64_t block_ = 0;
  uint8_t padding_ = 0xFF;
};

}  // namespace tessera::archive
