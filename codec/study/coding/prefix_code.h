#pragma once

#include <array>
#include <vector>

#include "codec/study/coding/bit_stream.h"

// Canonical Huffman codes: shorter codes come first, and lower symbols first within a length.
namespace tessera::study {

inline constexpr int kLongestCode = 24;

using CodeLengths = std::vector<uint8_t>;  // by symbol; 0 if it has no code

struct Code {
  uint32_t bits = 0;
  uint32_t length = 0;
};

CodeLengths code_lengths_for(std::span<const uint64_t> counts);

std::vector<Code> canonical_codes(const CodeLengths& lengths);

// One section that holds these tables.
Bytes write_code_tables(std::span<const CodeLengths> tables);

class PrefixDecoder {
 public:
  // Throws damaged_stream if the lengths promise more codes than exist.
  explicit PrefixDecoder(const CodeLengths& lengths);

  unsigned take(BitReader& bits) const {
    const uint64_t next = bits.peek();
    Entry entry = short_codes_[next >> (64 - kShortBits)];
    if (entry.length == 0) [[unlikely]] {
      entry = find_long(next);
    }
    bits.skip(entry.length);
    return entry.symbol;
  }

  // Whether a single 0 bit stands for symbol 0.
  bool zero_is_one_bit() const { return short_codes_[0].length == 1 && symbols_[0] == 0; }

 private:
  static constexpr int kShortBits = 10;

  struct Entry {
    uint16_t symbol = 0;
    uint16_t length = 0;
  };

  Entry find_long(uint64_t next) const;

  std::array<Entry, 1 << kShortBits> short_codes_{};
  std::array<uint32_t, kLongestCode + 1> codes_of_length_{};
  std::vector<uint16_t> symbols_;  // in the order of their codes
};

std::vector<PrefixDecoder> read_code_tables(ByteReader& in, size_t tables, size_t most_symbols);

}  // namespace tessera::study
