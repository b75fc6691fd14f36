#include "codec/jpeg/decoder/pair_table.h"

namespace tessera::jpeg {

PairTable::PairTable(const DecodingTable& table) {
  for (uint64_t index = 0; index < entries_.size(); ++index) {
    const uint64_t bits = index << (64 - kBits);
    const DecodingTable::Entry first = table.find_short(bits);
    if (first.length == 0) continue;
    entries_[index] = Entry(first);
    if (first.length >= kBits || first.size > 7 || first.run >= DecodingTable::kEndOfBand) continue;
    const DecodingTable::Entry last = table.find_short(bits << first.length);
    if (last.length == 0 || first.length + last.code_length > kBits) continue;

    const Entry alone(first);
    Entry& both = entries_[index] = Entry(last);
    both.length += alone.length;
    both.advance += alone.advance;
    both.first_advance = alone.advance;
    both.first_value = static_cast<int8_t>(alone.last_value(index >> (kBits - alone.length)));
  }
}

}  // namespace tessera::jpeg
