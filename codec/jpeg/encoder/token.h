#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <span>

#include "codec/jpeg/core/huffman.h"

namespace tessera::jpeg {

// One Huffman symbol and the bits that follow it: table << 24 | symbol << 16 | bits.
using Token = uint32_t;

inline constexpr int kTables = 4;
constexpr int dc_table(int component) { return component == 0 ? 0 : 1; }
constexpr int ac_table(int component) { return component == 0 ? 2 : 3; }

// Beside the Huffman tables: a token whose symbol is a count of bare bits, up to 16.
inline constexpr int kBareBits = kTables;

constexpr Token make_token(int table, int symbol, unsigned bits = 0) {
  return static_cast<Token>(table << 24 | symbol << 16) | bits;
}

// A value's size category, and the bits that pick it within that category (T.81 F.1.2.1).
struct Amplitude {
  explicit Amplitude(int value)
      : size(std::bit_width(2 * static_cast<unsigned>(std::abs(value)) + 1) - 1),
        bits((value + (value >> 31)) & ((1U << size) - 1)) {}

  int size;
  unsigned bits;
};

struct Histograms {
  void add(std::span<const Token> tokens) {
    size_t i = 0;
    for (; i + 4 <= tokens.size(); i += 4) {
      // All are loaded first, so that none waits for the stores before it.
      const Token a = tokens[i], b = tokens[i + 1], c = tokens[i + 2], d = tokens[i + 3];
      ++counts[a >> 16], ++counts[b >> 16], ++counts[c >> 16], ++counts[d >> 16];
    }
    for (; i < tokens.size(); ++i) ++counts[tokens[i] >> 16];
  }

  void add(const Histograms& other) {
    for (size_t i = 0; i < counts.size(); ++i) counts[i] += other.counts[i];
  }

  SymbolCounts of_table(int table) const {
    SymbolCounts result{};
    std::copy_n(&counts[table * result.size()], result.size(), result.begin());
    return result;
  }

  std::array<uint32_t, size_t{kTables + 1} * 256> counts{};
};

}  // namespace tessera::jpeg
