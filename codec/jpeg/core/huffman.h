#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace tessera::jpeg {

// The lengths of an optimal prefix code with none over `max_length`. A symbol that never occurs
// gets 0, and a lone symbol gets 1. At most 2^max_length symbols may occur.
std::vector<uint8_t> optimal_code_lengths(std::span<const uint64_t> counts, int max_length);

struct HuffmanCode {
  uint16_t bits = 0;
  uint8_t length = 0;  // 0 if the symbol has no code
};

// A table as a DHT segment gives it (T.81 B.2.4.2).
struct HuffmanTable {
  std::array<uint8_t, 16> codes_of_length{};  // from 1 bit to 16
  std::vector<uint8_t> symbols;               // in the order of their codes

  // By symbol (T.81 annex C).
  std::array<HuffmanCode, 256> codes() const;

  bool operator==(const HuffmanTable&) const = default;
};

using SymbolCounts = std::array<uint64_t, 256>;

HuffmanTable optimal_table(const SymbolCounts& counts);

// T.81 tables K.3 to K.6.
const HuffmanTable& standard_dc_table(bool chroma);
const HuffmanTable& standard_ac_table(bool chroma);

}  // namespace tessera::jpeg
