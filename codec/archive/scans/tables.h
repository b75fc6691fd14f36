#pragma once

#include <optional>

#include "codec/archive/scans/coded_image.h"
#include "codec/jpeg/core/huffman.h"

// An archive keeps a JPEG's headers as they are, so it names a table by its place in the file.
namespace tessera::archive {

// For a file with no DHT segment, such as a webcam's frame.
constexpr TableAddress standard_huffman_address(bool ac, bool chroma) { return 2 * ac + chroma; }

// `offset` is that of the table's sixteen counts.
constexpr TableAddress huffman_address(size_t offset) { return offset + 4; }

// Nothing if it runs past the file's end or isn't a prefix code.
std::optional<jpeg::HuffmanTable> huffman_table_at(ByteSpan file, TableAddress address);

// `offset` is that of the first step. The address 0 stands for steps of 1.
constexpr TableAddress steps_address(size_t offset, bool two_bytes) {
  return 2 * offset + two_bytes;
}

using Steps = std::array<uint16_t, 64>;  // row by row

// A step that is 0, or lies past the file's end, reads as 1.
Steps steps_at(ByteSpan file, TableAddress address);

// The first code of each symbol, which is the only one that we write.
using HuffmanCodes = std::array<jpeg::HuffmanCode, 256>;
HuffmanCodes first_codes(const jpeg::HuffmanTable& table);

}  // namespace tessera::archive
