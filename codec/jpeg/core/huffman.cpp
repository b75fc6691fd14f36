#include "codec/jpeg/core/huffman.h"

#include <algorithm>
#include <initializer_list>
#include <numeric>

namespace tessera::jpeg {
namespace {

// Symbols that occur, the rarest first.
std::vector<size_t> by_rising_count(std::span<const uint64_t> counts) {
  std::vector<size_t> symbols;
  for (size_t symbol = counts.size(); symbol-- > 0;) {
    if (counts[symbol] > 0) symbols.push_back(symbol);
  }
  std::ranges::stable_sort(symbols, {}, [&](size_t symbol) { return counts[symbol]; });
  return symbols;
}

// Each standard AC table ends with its 16-bit codes: all the other symbols, in rising order.
HuffmanTable ac_table(const std::array<uint8_t, 16>& codes_of_length,
                      std::initializer_list<uint8_t> short_codes) {
  HuffmanTable table{codes_of_length, short_codes};
  for (int symbol = 0; symbol < 256; ++symbol) {
    const int size = symbol % 16;
    if (size >= 1 && size <= 10 && std::ranges::count(short_codes, symbol) == 0) {
      table.symbols.push_back(symbol);
    }
  }
  return table;
}

}  // namespace

// Package-merge (Larmore and Hirschberg, 1990).
std::vector<uint8_t> optimal_code_lengths(std::span<const uint64_t> counts, int max_length) {
  const std::vector<size_t> symbols = by_rising_count(counts);
  std::vector<uint8_t> lengths(counts.size());
  if (symbols.size() == 1) lengths[symbols[0]] = 1;
  if (symbols.size() <= 1) return lengths;

  std::vector<std::vector<uint8_t>> is_leaf(max_length);
  std::vector<uint64_t> below;
  for (std::vector<uint8_t>& level : is_leaf) {
    std::vector<uint64_t> merged;
    for (size_t leaf = 0, pair = 0; leaf < symbols.size() || pair + 1 < below.size();) {
      const uint64_t package = pair + 1 < below.size() ? below[pair] + below[pair + 1] : UINT64_MAX;
      const bool take_leaf = leaf < symbols.size() && counts[symbols[leaf]] <= package;
      merged.push_back(take_leaf ? counts[symbols[leaf++]] : package);
      level.push_back(take_leaf ? 1 : 0);
      if (!take_leaf) pair += 2;
    }
    below = std::move(merged);
  }

  auto chosen = static_cast<ptrdiff_t>(2 * symbols.size() - 2);
  std::ranges::reverse(is_leaf);
  for (const auto& level : is_leaf) {
    const int leaves = std::accumulate(level.begin(), level.begin() + chosen, 0);
    for (int leaf = 0; leaf < leaves; ++leaf) ++lengths[symbols[leaf]];
    chosen = 2 * (chosen - leaves);
  }
  return lengths;
}

std::array<HuffmanCode, 256> HuffmanTable::codes() const {
  std::array<HuffmanCode, 256> result{};
  auto symbol = symbols.begin();
  unsigned bits = 0;
  for (uint8_t length = 1; length <= 16; ++length, bits *= 2) {
    for (int i = 0; i < codes_of_length[length - 1]; ++i) {
      result[*symbol++] = {static_cast<uint16_t>(bits++), length};
    }
  }
  return result;
}

HuffmanTable optimal_table(const SymbolCounts& counts) {
  // No code may be all ones (T.81 annex C), so a symbol rarer than any other takes that one.
  std::array<uint64_t, 257> weights{};
  std::ranges::transform(counts, weights.begin(), [](uint64_t count) { return count * 64; });
  weights[256] = 1;
  const std::vector<uint8_t> lengths = optimal_code_lengths(weights, 16);

  // Within a length the common symbols go first: their codes have fewer ones, so fewer bytes need
  // stuffing.
  std::vector<size_t> symbols = by_rising_count(counts);
  std::ranges::reverse(symbols);
  HuffmanTable table;
  for (const size_t symbol : symbols) {
    ++table.codes_of_length[lengths[symbol] - 1];
    table.symbols.push_back(symbol);
  }
  return table;
}

const HuffmanTable& standard_dc_table(bool chroma) {
  static const std::vector<uint8_t> kSizes = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  static const HuffmanTable kLuma{{0, 1, 5, 1, 1, 1, 1, 1, 1}, kSizes};
  static const HuffmanTable kChroma{{0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1}, kSizes};
  return chroma ? kChroma : kLuma;
}

const HuffmanTable& standard_ac_table(bool chroma) {
  static const HuffmanTable kLuma =
      ac_table({0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125},
               {0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13,
                0x51, 0x61, 0x07, 0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xA1, 0x08, 0x23, 0x42,
                0xB1, 0xC1, 0x15, 0x52, 0xD1, 0xF0, 0x24, 0x33, 0x62, 0x72, 0x82});
  static const HuffmanTable kChroma = ac_table(
      {0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119},
      {0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12, 0x41, 0x51, 0x07, 0x61,
       0x71, 0x13, 0x22, 0x32, 0x81, 0x08, 0x14, 0x42, 0x91, 0xA1, 0xB1, 0xC1, 0x09, 0x23, 0x33,
       0x52, 0xF0, 0x15, 0x62, 0x72, 0xD1, 0x0A, 0x16, 0x24, 0x34, 0xE1, 0x25, 0xF1});
  return chroma ? kChroma : kLuma;
}

}  // namespace tessera::jpeg
