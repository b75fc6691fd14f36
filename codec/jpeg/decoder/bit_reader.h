#pragma once

#include <endian.h>

#include <bit>
#include <cstdint>
#include <cstring>

#include "codec/jpeg/decoder/decoding_table.h"

namespace tessera::jpeg {

// Reads unstuffed scan data with no bounds checks. The caller checks position() after each block,
// and kPadding readable bytes follow the data.
class BitReader {
 public:
  // A block is at most 64 symbols of 31 bits, and a refill reads 16 bytes ahead.
  static constexpr size_t kPadding = 320;

  BitReader() = default;
  explicit BitReader(const uint8_t* data) : next_(data) { refill(); }

  // In bits from `start`.
  size_t position(const uint8_t* start) const { return 8 * (next_ - start) - count_; }

  // The look-up needn't wait for the refill: at least 16 bits are always left.
  template <typename Table>
  decltype(auto) peek_symbol(const Table& table) {
    decltype(auto) entry = table.find(bits_);
    refill();
    return entry;
  }

  // Consumes the symbol that was peeked and returns its amplitude (T.81 F.2.2.1).
  int take_value(DecodingTable::Entry entry) {
    const uint64_t amplitude = bits_ << entry.code_length;
    const int64_t negative = static_cast<int64_t>(~amplitude) >> 63;
    const auto magnitude = static_cast<int64_t>((amplitude ^ negative) >> 1 >> (63 - entry.size));
    skip(entry.length);
    return static_cast<int>((magnitude ^ negative) - negative);
  }

  // Consumes the symbol that was peeked, and returns a word that ends with its bits.
  uint64_t take_peeked(unsigned length) {
    const uint64_t word = std::rotl(bits_, static_cast<int>(length));
    skip(length);
    return word;
  }

  // Up to 32 bits.
  uint32_t take_bits(int count) {
    refill();
    const auto value = static_cast<uint32_t>(bits_ >> 1 >> (63 - count));
    skip(count);
    return value;
  }

 private:
  void refill() {
    uint64_t word = 0;
    std::memcpy(&word, next_, sizeof word);
    bits_ |= be64toh(word) >> count_;
    next_ += (63 - count_) / 8;
    count_ |= 56;
  }

  void skip(unsigned count) {
    bits_ <<= count;
    count_ -= count;
  }

  const uint8_t* next_ = nullptr;
  uint64_t bits_ = 0;  // left-aligned
  uint64_t count_ = 0;
};

}  // namespace tessera::jpeg
