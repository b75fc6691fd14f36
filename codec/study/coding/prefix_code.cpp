#include "codec/study/coding/prefix_code.h"

#include "codec/jpeg/core/huffman.h"

namespace tessera::study {
namespace {

constexpr unsigned kSymbolCountBits = 12;
constexpr unsigned kLengthBits = 5;

}  // namespace

CodeLengths code_lengths_for(std::span<const uint64_t> counts) {
  CodeLengths lengths = jpeg::optimal_code_lengths(counts, kLongestCode);
  while (!lengths.empty() && lengths.back() == 0) lengths.pop_back();
  return lengths;
}

std::vector<Code> canonical_codes(const CodeLengths& lengths) {
  std::vector<Code> codes(lengths.size());
  uint32_t bits = 0;
  for (uint32_t length = 1; length <= kLongestCode; ++length, bits *= 2) {
    for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
      if (lengths[symbol] == length) codes[symbol] = {bits++, length};
    }
    if (bits > 1U << length) throw damaged_stream("a Huffman table has more codes than can exist");
  }
  return codes;
}

Bytes write_code_tables(std::span<const CodeLengths> tables) {
  size_t room = 8;
  for (const CodeLengths& lengths : tables) room += 2 + lengths.size();
  Bytes memory(room);
  BitWriter bits(memory.data());
  for (const CodeLengths& lengths : tables) {
    bits.put(lengths.size(), kSymbolCountBits);
    for (const uint8_t length : lengths) {
      bits.put(length > 0 ? 1U << kLengthBits | length : 0, length > 0 ? 1 + kLengthBits : 1);
    }
  }
  return bits.section();
}

std::vector<PrefixDecoder> read_code_tables(ByteReader& in, size_t tables, size_t most_symbols) {
  BitReader bits(in.section());
  std::vector<PrefixDecoder> decoders;
  decoders.reserve(tables);
  while (decoders.size() < tables) {
    CodeLengths lengths(bits.take(kSymbolCountBits));
    if (lengths.size() > most_symbols) throw damaged_stream("a Huffman table has too many symbols");
    for (uint8_t& length : lengths) {
      length = bits.take(1) == 1 ? bits.take(kLengthBits) : 0;
      if (length > kLongestCode) throw damaged_stream("a Huffman code is too long");
    }
    decoders.emplace_back(lengths);
  }
  bits.expect_end();
  return decoders;
}

PrefixDecoder::PrefixDecoder(const CodeLengths& lengths) {
  const std::vector<Code> codes = canonical_codes(lengths);
  for (uint16_t length = 1; length <= kLongestCode; ++length) {
    for (size_t symbol = 0; symbol < codes.size(); ++symbol) {
      if (codes[symbol].length != length) continue;
      ++codes_of_length_[length];
      symbols_.push_back(symbol);
      if (length > kShortBits) continue;
      const int spare = kShortBits - length;
      std::fill_n(&short_codes_[codes[symbol].bits << spare], 1 << spare,
                  Entry{symbols_.back(), length});
    }
  }
}

PrefixDecoder::Entry PrefixDecoder::find_long(uint64_t next) const {
  uint64_t first_code = 0;
  size_t first_symbol = 0;
  for (uint16_t length = 1; length <= kLongestCode; ++length) {
    const uint64_t place = (next >> (64 - length)) - first_code;
    if (place < codes_of_length_[length]) return {symbols_[first_symbol + place], length};
    first_symbol += codes_of_length_[length];
    first_code = 2 * (first_code + codes_of_length_[length]);
  }
  throw damaged_stream("it has a code that isn't in its Huffman table");
}

}  // namespace tessera::study
