#include "codec/jpeg/core/huffman.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace tessera::jpeg {
namespace {

TEST(CodeLengths, AreOptimalWithinTheLimit) {
  const std::vector<uint64_t> counts = {1, 0, 1, 2, 4, 8, 16};
  EXPECT_EQ(optimal_code_lengths(counts, 16), (std::vector<uint8_t>{5, 0, 5, 4, 3, 2, 1}));
  EXPECT_EQ(optimal_code_lengths(counts, 3), (std::vector<uint8_t>{3, 0, 3, 3, 3, 2, 2}));
  EXPECT_EQ(optimal_code_lengths(std::vector<uint64_t>{0, 9}, 16), (std::vector<uint8_t>{0, 1}));
}

TEST(OptimalTable, KeepsToSixteenBitsAndLeavesAllOnesUnused) {
  SymbolCounts counts{};
  for (int symbol = 0; symbol < 256; ++symbol) counts[symbol] = uint64_t{1} << std::min(symbol, 40);
  double space = 0;
  for (const HuffmanCode code : optimal_table(counts).codes()) {
    ASSERT_GE(code.length, 1);
    ASSERT_LE(code.length, 16);
    EXPECT_NE(code.bits, (1 << code.length) - 1);
    space += 1.0 / (1 << code.length);
  }
  EXPECT_LT(space, 1);
}

}  // namespace
}  // namespace tessera::jpeg
