#pragma once

#include <array>
#include <cstdint>

#include "codec/jpeg/core/huffman.h"

namespace tessera::jpeg {

// Looks Huffman codes up by the next bits of a stream.
class DecodingTable {
 public:
  struct Entry {
    uint8_t length = 0;  // of the code and the amplitude after it; 0 if there is no such code
    uint8_t code_length = 0;
    uint8_t size = 0;
    uint8_t run = 0;  // plus kEndOfBand if the symbol ends the block or band
  };
  static constexpr int kEndOfBand = 128;

  // Throws if the table isn't a prefix code.
  DecodingTable(const HuffmanTable& table, bool is_dc);

  const HuffmanTable& source() const { return source_; }

  // `bits` is left-aligned and holds at least 16 of the stream's.
  Entry find(uint64_t bits) const {
    const Entry entry = find_short(bits);
    if (entry.length == 0) [[unlikely]] {
      return find_long(bits);
    }
    return entry;
  }

  // The same for the commonest codes. For any other, the entry has no length.
  Entry find_short(uint64_t bits) const { return short_codes_[bits >> (64 - kShortBits)]; }

 private:
  static constexpr int kShortBits = 10;

  Entry find_long(uint64_t bits) const;

  std::array<Entry, size_t{1} << kShortBits> short_codes_{};
  std::array<Entry, 256> in_code_order_{};
  std::array<int, 17> end_code_{};      // by length: one past its last code
  std::array<int, 17> index_offset_{};  // by length: from a code to its place in in_code_order_
  HuffmanTable source_;
};

}  // namespace tessera::jpeg
