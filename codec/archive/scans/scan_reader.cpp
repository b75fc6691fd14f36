#include "codec/archive/scans/scan_reader.h"

#include <utility>

#include "codec/jpeg/core/frame.h"
#include "codec/jpeg/core/tables.h"

namespace tessera::archive {
namespace {

using jpeg::kSixteenZeros;
using jpeg::kZigzag;

// T.81 F.2.2.1.
int read_amplitude(StuffedReader& bits, int size) {
  const int raw = static_cast<int>(bits.take(size));
  const int all_ones = (1 << size) - 1;
  return raw - (2 * raw <= all_ones ? all_ones : 0);
}

}  // namespace

ScanReader::SymbolTable::SymbolTable(const jpeg::HuffmanTable& table) {
  const HuffmanCodes codes = first_codes(table);
  for (int symbol = 0; symbol < 256; ++symbol) {
    const auto [bits, length] = codes[symbol];
    if (length == 0) continue;
    const Entry entry = {static_cast<uint16_t>(bits << (16 - length)), length,
                         static_cast<uint8_t>(symbol)};
    if (length > kShortBits) {
      long_codes_.push_back(entry);
    } else {
      std::fill_n(&short_codes_[bits << (kShortBits - length)], 1 << (kShortBits - length), entry);
    }
  }
  std::ranges::sort(long_codes_, {}, &Entry::code);
}

inline int ScanReader::SymbolTable::read(StuffedReader& bits) const {
  const uint32_t next = bits.peek();
  Entry entry = short_codes_[next >> (16 - kShortBits)];
  if (entry.length == 0) [[unlikely]] {
    const auto after = std::ranges::upper_bound(long_codes_, next, {}, &Entry::code);
    if (after == long_codes_.begin()) return -1;
    entry = after[-1];
    if ((next ^ entry.code) >> (16 - entry.length) != 0) return -1;
  }
  bits.skip(entry.length);
  return entry.symbol;
}

ScanReader::ScanReader(ByteSpan file, const Frame& frame, const Scan& scan, const Seam& start,
                       Purpose purpose)
    : scan_(scan),
      surveying_(purpose == Purpose::kSurvey),
      grid_(frame, scan),
      now_{StuffedReader(file, start), start.run, start.dc, scan.longest_run},
      accepted_(now_),
      first_offset_(start.offset) {
  for (const ScanPart& part : scan.parts) {
    dc_tables_.emplace_back(huffman_table_at(file, part.dc_table).value());
    ac_tables_.emplace_back(huffman_table_at(file, part.ac_table).value());
  }
}

bool ScanReader::read_row(int mcu_row, McuRow& blocks) {
  const uint32_t first = grid_.first_in_row(mcu_row);
  const uint32_t end = std::min(scan_.units, grid_.first_in_row(mcu_row + 1));
  const uint32_t interval = scan_.restart_interval;
  for (uint32_t unit = first; unit < end; ++unit) {
    bool good = interval == 0 || unit == 0 || unit % interval != 0 || read_restart(unit / interval);
    blocks.for_each_block(scan_, grid_, unit - first, [&](size_t part, Block& block) {
      good = good && read_block(part, block);
      ++block_;
    });
    if (!good || now_.bits.overran()) return false;
    if (surveying_ && has_too_many_notes()) return false;
    accepted_ = now_;
    units_read_ = unit + 1;
  }
  return true;
}

Seam ScanReader::seam() const {
  Seam seam = {.run = accepted_.run, .dc = accepted_.dc};
  accepted_.bits.locate(seam);
  return seam;
}

// Beyond this the notes cost more than the model saves, and their memory would have no bound.
bool ScanReader::has_too_many_notes() const {
  return note_count_ > 64 + (now_.bits.rough_offset() - first_offset_) / 4;
}

bool ScanReader::read_restart(uint32_t number) {
  const int count = now_.bits.bits_to_byte_end();
  const uint32_t padding = now_.bits.take(count);
  const uint32_t ones = (1 << count) - 1;
  if (padding != (padding_ & ones)) {
    padding_ = padding == ones ? 0xFF : padding;
    note(Note::kPadding, padding_);
  }
  now_.dc = {};
  joinable_run_ = 0;
  return now_.run == 0 && now_.bits.take_marker(jpeg::kRst0 + (number - 1) % 8);
}

bool ScanReader::read_block(size_t part, Block& block) {
  if (scan_.has_dc() && !read_dc(part, block)) return false;
  if (!scan_.has_ac()) return true;
  return scan_.refines ? read_refined_ac(ac_tables_[part], block)
                       : read_first_ac(ac_tables_[part], block);
}

bool ScanReader::read_dc(size_t part, Block& block) {
  if (scan_.refines) {
    block[0] = static_cast<int16_t>(block[0] | now_.bits.take(1) << scan_.low_bit);
    return true;
  }
  const int size = dc_tables_[part].read(now_.bits);
  if (size < 0 || size > 15) return false;
  const int value = now_.dc[part] + read_amplitude(now_.bits, size);
  const int scaled = value * (1 << scan_.low_bit);
  now_.dc[part] = static_cast<int16_t>(value);
  block[0] = static_cast<int16_t>(scaled);
  return block[0] == scaled;
}

bool ScanReader::read_first_ac(const SymbolTable& table, Block& block) {
  if (now_.run > 0) {
    --now_.run;
    return true;
  }
  const int first = std::max(scan_.first, 1);
  int position = first;
  int zero_runs = 0;
  while (position <= scan_.last) {
    const int symbol = table.read(now_.bits);
    if (symbol < 0) return false;
    const int size = symbol % 16;
    if (size > 0) {
      position += symbol / 16;
      if (position > scan_.last || size + scan_.low_bit > 15) return false;
      block[kZigzag[position++]] = read_amplitude(now_.bits, size) * (1 << scan_.low_bit);
      zero_runs = 0;
    } else if (symbol == kSixteenZeros) {
      position += 16;
      ++zero_runs;
    } else {
      if (zero_runs > 0) note(Note::kSpareZeroRuns, zero_runs);
      return start_run(symbol / 16, position == first);
    }
  }
  if (zero_runs > 0) note(Note::kSpareZeroRuns, zero_runs);
  joinable_run_ = 0;
  return position == scan_.last + 1;
}

bool ScanReader::read_refined_ac(const SymbolTable& table, Block& block) {
  constexpr int kAllZeros = 64;
  if (now_.run > 0) {
    --now_.run;
    correct(block, scan_.first, kAllZeros);
    return true;
  }
  int zero_runs = 0;
  for (int position = scan_.first; position <= scan_.last; ++position) {
    const int symbol = table.read(now_.bits);
    if (symbol < 0 || symbol % 16 > 1) return false;
    const bool has_value = symbol % 16 == 1;
    if (!has_value && symbol != kSixteenZeros) {
      if (zero_runs > 0) note(Note::kSpareZeroRuns, zero_runs);
      const bool good = start_run(symbol / 16, position == scan_.first);
      correct(block, position, kAllZeros);
      return good;
    }
    const int sign = has_value ? 2 * static_cast<int>(now_.bits.take(1)) - 1 : 0;
    position = correct(block, position, symbol / 16);
    if (position > scan_.last) return false;
    block[kZigzag[position]] = sign * (1 << scan_.low_bit);
    zero_runs = has_value ? 0 : zero_runs + 1;
  }
  if (zero_runs > 0) note(Note::kSpareZeroRuns, zero_runs);
  joinable_run_ = 0;
  return true;
}

// Passes this many zeros, refining the other coefficients on the way. Returns the next zero's
// place.
int ScanReader::correct(Block& block, int position, int zeros) {
  for (; position <= scan_.last; ++position) {
    int16_t& value = block[kZigzag[position]];
    if (value != 0) {
      const int bit = static_cast<int>(now_.bits.take(1)) << scan_.low_bit;
      value += value > 0 ? bit : -bit;
    } else if (zeros-- == 0) {
      break;
    }
  }
  return position;
}

bool ScanReader::start_run(int size, bool block_is_empty) {
  if (scan_.has_dc()) return size == 0;
  const uint32_t length = (1 << size) + now_.bits.take(size);
  if (block_is_empty && joinable_run_ == now_.longest_run) {
    ++full_runs_;
  } else if (block_is_empty && joinable_run_ > 0) {
    note(Note::kNewRun, 0);
  }
  if (length > now_.longest_run) {
    now_.longest_run = length;
    note_count_ += std::exchange(full_runs_, 0);
  }
  joinable_run_ = length;
  now_.run = length - 1;
  return true;
}

void ScanReader::note(Note kind, int value) {
  ++note_count_;
  if (!surveying_) notes_.add(block_, kind, static_cast<uint8_t>(value));
}

}  // namespace tessera::archive
