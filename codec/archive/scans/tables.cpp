#include "codec/archive/scans/tables.h"

#include "codec/jpeg/core/tables.h"

namespace tessera::archive {

std::optional<jpeg::HuffmanTable> huffman_table_at(ByteSpan file, TableAddress address) {
  if (address < huffman_address(0)) {
    const bool chroma = address % 2 == 1;
    return address < 2 ? jpeg::standard_dc_table(chroma) : jpeg::standard_ac_table(chroma);
  }
  const uint64_t offset = address - huffman_address(0);
  if (offset > file.size() || file.size() - offset < 16) return std::nullopt;
  jpeg::HuffmanTable table;
  size_t symbols = 0;
  size_t space = 0;
  for (size_t index = 0; index < 16; ++index) {
    const size_t count = table.codes_of_length[index] = file[offset + index];
    symbols += count;
    space += count << (15 - index);
  }
  const ByteSpan rest = file.subspan(offset + 16);
  if (symbols > 256 || symbols > rest.size() || space > 1 << 16) return std::nullopt;
  table.symbols.assign(rest.begin(), rest.begin() + symbols);
  return table;
}

Steps steps_at(ByteSpan file, TableAddress address) {
  const size_t width = 1 + address % 2;
  Steps steps;
  steps.fill(1);
  for (size_t index = 0; index < 64 && address != 0; ++index) {
    const uint64_t at = address / 2 + index * width;
    if (at + width > file.size()) break;
    steps[jpeg::kZigzag[index]] = std::max(1, width == 1 ? file[at] : file[at] << 8 | file[at + 1]);
  }
  return steps;
}

HuffmanCodes first_codes(const jpeg::HuffmanTable& table) {
  HuffmanCodes codes{};
  auto symbol = table.symbols.begin();
  uint32_t code = 0;
  for (uint8_t length = 1; length <= 16; ++length, code *= 2) {
    for (int left = table.codes_of_length[length - 1]; left > 0; --left, ++code, ++symbol) {
      if (codes[*symbol].length == 0) codes[*symbol] = {static_cast<uint16_t>(code), length};
    }
  }
  return codes;
}

}  // namespace tessera::archive
