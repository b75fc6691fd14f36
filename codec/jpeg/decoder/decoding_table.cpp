#include "codec/jpeg/decoder/decoding_table.h"

#include <algorithm>

#include "codec/base/error.h"
#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {
namespace {

DecodingTable::Entry entry_for(int symbol, int code_length, bool is_dc) {
  if (is_dc && symbol > 15) throw damaged_image("A DC Huffman table of the JPEG is invalid.");
  const int size = symbol % 16;
  const bool ends_band = !is_dc && size == 0 && symbol != kSixteenZeros;
  return {static_cast<uint8_t>(code_length + size), static_cast<uint8_t>(code_length),
          static_cast<uint8_t>(size),
          static_cast<uint8_t>(symbol / 16 + (ends_band ? DecodingTable::kEndOfBand : 0))};
}

}  // namespace

DecodingTable::DecodingTable(const HuffmanTable& table, bool is_dc) : source_(table) {
  int code = 0;
  int index = 0;
  for (int length = 1; length <= 16; ++length, code *= 2) {
    index_offset_[length] = index - code;
    end_code_[length] = code + table.codes_of_length[length - 1];
    if (end_code_[length] > 1 << length) {
      throw damaged_image("A Huffman table of the JPEG has more codes than can exist.");
    }
    for (; code < end_code_[length]; ++code, ++index) {
      in_code_order_[index] = entry_for(table.symbols[index], length, is_dc);
      const int spare_bits = kShortBits - length;
      if (spare_bits < 0) continue;
      std::fill_n(&short_codes_[code << spare_bits], 1 << spare_bits, in_code_order_[index]);
    }
  }
}

DecodingTable::Entry DecodingTable::find_long(uint64_t bits) const {
  for (int length = kShortBits + 1; length <= 16; ++length) {
    const int code = static_cast<int>(bits >> (64 - length));
    if (code < end_code_[length]) return in_code_order_[code + index_offset_[length]];
  }
  throw damaged_image("The JPEG's image data holds a code that its Huffman table lacks.");
}

}  // namespace tessera::jpeg
