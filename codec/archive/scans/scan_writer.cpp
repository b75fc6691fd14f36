#include "codec/archive/scans/scan_writer.h"

#include "codec/jpeg/core/frame.h"
#include "codec/jpeg/core/tables.h"

namespace tessera::archive {
namespace {

using jpeg::kSixteenZeros;
using jpeg::kZigzag;

HuffmanCodes codes_at(ByteSpan file, TableAddress address) {
  const std::optional<jpeg::HuffmanTable> table = huffman_table_at(file, address);
  if (!table) throw_damaged("it names a Huffman table that the JPEG lacks");
  return first_codes(*table);
}

std::span<uint8_t> between(std::span<uint8_t> file, const Seam& start, const Seam& end) {
  return file.subspan(start.offset, end.offset - start.offset);
}

// The zigzag positions of any set of coefficients in one row of a block.
constexpr auto kPositionsOfRow = [] {
  std::array<std::array<uint64_t, 256>, 8> masks{};
  for (int position = 0; position < 64; ++position) {
    const int place = kZigzag[position];
    for (int set = 0; set < 256; ++set) {
      if ((set >> place % 8 & 1) != 0) masks[place / 8][set] |= uint64_t{1} << position;
    }
  }
  return masks;
}();

// A bit for each zigzag position of the band whose magnitude reaches 2^bit.
uint64_t positions_reaching(const Block& block, int first, int last, int bit) {
  const int below = (1 << bit) - 1;
  std::array<uint8_t, 64> reaches;
  for (int place = 0; place < 64; ++place) {
    reaches[place] = static_cast<uint16_t>(block[place] + below) > static_cast<uint16_t>(2 * below);
  }
  uint64_t mask = 0;
  for (int v = 0; v < 8; ++v) {
    uint64_t flags = 0;
#pragma GCC unroll 8
    for (int u = 0; u < 8; ++u) flags |= uint64_t{reaches[8 * v + u]} << 8 * u;
    mask |= kPositionsOfRow[v][flags * 0x0102040810204080 >> 56];  // gathers the eight flags
  }
  return mask >> first << first & UINT64_MAX >> (63 - last);
}

}  // namespace

ScanCodes::ScanCodes(ByteSpan file, const Scan& scan) {
  for (const ScanPart& part : scan.parts) {
    dc.push_back(codes_at(file, part.dc_table));
    ac.push_back(codes_at(file, part.ac_table));
  }
}

ScanWriter::ScanWriter(std::span<uint8_t> file, const CodedImage& image, size_t strip, size_t scan,
                       const ScanCodes& codes)
    : scan_(image.scans[scan]),
      codes_(codes),
      grid_(image.frame, scan_),
      bits_(between(file, image.strips[strip].starts[scan], image.end_of(strip, scan)),
            image.strips[strip].starts[scan]),
      notes_(image.strips[strip].notes[scan]),
      dc_(image.strips[strip].starts[scan].dc),
      inherited_run_(image.strips[strip].starts[scan].run),
      bequeathed_run_(image.end_of(strip, scan).run) {}

void ScanWriter::write_row(int mcu_row, McuRow& blocks) {
  const uint32_t first = grid_.first_in_row(mcu_row);
  const uint32_t end = std::min(scan_.units, grid_.first_in_row(mcu_row + 1));
  const uint32_t interval = scan_.restart_interval;
  for (uint32_t unit = first; unit < end; ++unit) {
    if (interval != 0 && unit != 0 && unit % interval == 0) write_restart(unit / interval);
    blocks.for_each_block(scan_, grid_, unit - first,
                          [&](size_t part, const Block& block) { write_block(part, block); });
  }
}

void ScanWriter::finish() {
  if (run_ > 0) run_ += bequeathed_run_;
  end_run();
  bits_.finish();
  if (!notes_.used_up()) throw_damaged("a note on a scan belongs to no block");
}

inline void ScanWriter::write_symbol(const HuffmanCodes& codes, int symbol) {
  if (codes[symbol].length == 0) throw_damaged("a coefficient has no Huffman code");
  bits_.put(codes[symbol].bits, codes[symbol].length);
}

[[gnu::always_inline]] inline void ScanWriter::write_value(const HuffmanCodes& codes, int zeros,
                                                           int value) {
  const int size = std::bit_width(static_cast<unsigned>(std::abs(value)));
  if (size > 15) throw_damaged("a coefficient is out of range");
  const auto [code, length] = codes[16 * zeros + size];
  if (length == 0) throw_damaged("a coefficient has no Huffman code");
  bits_.put(code << size | ((value - (value < 0)) & ((1 << size) - 1)), length + size);
}

void ScanWriter::write_restart(uint32_t number) {
  end_run();
  padding_ = notes_.take(block_, Note::kPadding).value_or(padding_);
  bits_.put_marker(padding_, jpeg::kRst0 + (number - 1) % 8);
  dc_ = {};
}

void ScanWriter::write_block(size_t part, const Block& block) {
  if (scan_.has_dc()) write_dc(part, block[0] >> scan_.low_bit);
  if (scan_.has_ac()) {
    if (notes_.take(block_, Note::kNewRun)) end_run();
    if (scan_.refines) {
      write_refined_ac(codes_.ac[part], block);
    } else {
      write_first_ac(codes_.ac[part], block);
    }
  }
  ++block_;
}

void ScanWriter::write_dc(size_t part, int value) {
  if (scan_.refines) {
    bits_.put(value & 1, 1);
    return;
  }
  write_value(codes_.dc[part], 0, value - dc_[part]);
  dc_[part] = static_cast<int16_t>(value);
}

void ScanWriter::write_first_ac(const HuffmanCodes& codes, const Block& block) {
  int next = std::max(scan_.first, 1);
  uint64_t left = positions_reaching(block, next, scan_.last, scan_.low_bit);
  int spare = notes_.take(block_, Note::kSpareZeroRuns).value_or(0);
  if (left != 0 || spare > 0) end_run();
  for (; left != 0; left &= left - 1) {
    const int position = std::countr_zero(left);
    for (; position - next >= 16; next += 16) write_symbol(codes, kSixteenZeros);
    const int value = block[kZigzag[position]];
    const int toward_zero = value >> 31 & ((1 << scan_.low_bit) - 1);
    write_value(codes, position - next, (value + toward_zero) >> scan_.low_bit);
    next = position + 1;
  }
  for (; spare > 0; --spare, next += 16) write_symbol(codes, kSixteenZeros);
  if (next <= scan_.last) join_run(codes);
}

void ScanWriter::write_refined_ac(const HuffmanCodes& codes, const Block& block) {
  const uint64_t old = positions_reaching(block, scan_.first, scan_.last, scan_.low_bit + 1);
  uint64_t fresh = positions_reaching(block, scan_.first, scan_.last, scan_.low_bit) & ~old;
  int spare = notes_.take(block_, Note::kSpareZeroRuns).value_or(0);
  if (fresh != 0 || spare > 0) end_run();
  const auto correct = [&](int position) {
    corrections_.push_back((std::abs(block[kZigzag[position]]) >> scan_.low_bit & 1) != 0);
  };
  int position = scan_.first;
  for (int zeros = 0; position <= scan_.last && (fresh != 0 || spare > 0); ++position) {
    if ((old >> position & 1) != 0) {
      correct(position);
      continue;
    }
    if ((fresh >> position & 1) != 0) {
      write_value(codes, zeros, block[kZigzag[position]] > 0 ? 1 : -1);
      fresh &= fresh - 1;
    } else if (++zeros == 16) {
      write_symbol(codes, kSixteenZeros);
      if (fresh == 0) --spare;
    } else {
      continue;
    }
    write_corrections();
    zeros = 0;
  }
  if (spare > 0) throw_damaged("a run of zeros passes the end of its band");
  if (position > scan_.last) return;
  for (uint64_t left = old >> position << position; left != 0; left &= left - 1) {
    correct(std::countr_zero(left));
  }
  if (corrections_.size() > bits_.bits_left()) throw_damaged("a scan's run doesn't fit it");
  join_run(codes);
}

void ScanWriter::join_run(const HuffmanCodes& codes) {
  if (scan_.has_dc()) {
    write_symbol(codes, jpeg::kEndOfBlock);
  } else if (inherited_run_ > 0) {
    --inherited_run_;
    write_corrections();
  } else if (++run_ == scan_.longest_run) {
    end_run();
  }
}

void ScanWriter::end_run() {
  if (run_ == 0) return;
  if (run_ > kLongestRun) throw_damaged("an end-of-band run is too long");
  const int size = std::bit_width(run_) - 1;
  write_symbol(codes_.ac[0], 16 * size);
  bits_.put(run_ - (1 << size), size);
  run_ = 0;
  write_corrections();
}

void ScanWriter::write_corrections() {
  for (const bool bit : corrections_) bits_.put(bit, 1);
  corrections_.clear();
}

}  // namespace tessera::archive
