#pragma once

#include <array>
#include <string>
#include <vector>

namespace tessera {

struct TracedSymbol {
  std::string kind;  // "dc", "ac", "zrl" (sixteen zeros) or "eob" (end of block)
  int run = 0;
  int size = 0;
  int value = 0;          // for "dc", the difference from the block before
  std::string code;       // the Huffman code, in 0s and 1s
  std::string amplitude;  // the bits that follow it
};

// One luma block on its way through the JPEG encoder and back. Arrays are row by row but for
// `zigzag`.
struct BlockTrace {
  int left = 0;
  int top = 0;
  std::array<int, 64> pixels{};
  std::array<double, 64> dct{};
  std::array<int, 64> steps{};
  std::array<int, 64> quantized{};
  std::array<int, 64> zigzag{};
  std::vector<TracedSymbol> symbols;
  std::array<int, 64> dequantized{};
  std::array<int, 64> decoded{};
};

}  // namespace tessera
