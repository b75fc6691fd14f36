#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "codec/study/coding/byte_stream.h"

// Bits fill each byte from its top.
namespace tessera::study {

inline uint64_t big_endian(uint64_t word) {
  return std::endian::native == std::endian::little ? __builtin_bswap64(word) : word;
}

// Writes whole words, so its memory must reach eight bytes past the last bit.
class BitWriter {
 public:
  explicit BitWriter(uint8_t* start) : start_(start), next_(start) {}

  // At most 56 bits, and `bits` has none set above them.
  void put(uint64_t bits, unsigned count) {
    held_ = held_ << count | bits;
    pending_ += count;
    const uint64_t word = big_endian(held_ << 1 << (63 - pending_));
    std::memcpy(next_, &word, sizeof word);
    next_ += pending_ / 8;
    pending_ %= 8;
  }

  uint64_t position() const { return 8 * static_cast<uint64_t>(next_ - start_) + pending_; }

  // A varint length, and then the bits, padded with zeros to a whole byte.
  Bytes section() const {
    const ByteSpan written(start_, (position() + 7) / 8);
    Bytes out;
    out.reserve(written.size() + 4);
    put_varint(out, written.size());
    append(out, written);
    return out;
  }

 private:
  uint8_t* start_;
  uint8_t* next_;
  uint64_t held_ = 0;
  unsigned pending_ = 0;
};

// Gives zeros past the end, which expect_end then reports.
class BitReader {
 public:
  explicit BitReader(ByteSpan bytes) : bytes_(bytes) {}

  // The next 57 bits or more, at the top of the word.
  uint64_t peek() const {
    const size_t byte = position_ / 8;
    uint64_t word = 0;
    if (byte + sizeof word <= bytes_.size()) [[likely]] {
      std::memcpy(&word, &bytes_[byte], sizeof word);
    } else if (byte < bytes_.size()) {
      std::memcpy(&word, &bytes_[byte], bytes_.size() - byte);
    }
    return big_endian(word) << (position_ % 8);
  }

  void skip(unsigned count) { position_ += count; }

  // At most 56 bits.
  uint64_t take(unsigned count) {
    const uint64_t bits = peek() >> 1 >> (63 - count);
    skip(count);
    return bits;
  }

  void expect_end() const {
    if ((position_ + 7) / 8 == bytes_.size()) return;
    throw damaged_stream("a segment's codes don't end where the segment does");
  }

 private:
  ByteSpan bytes_;
  uint64_t position_ = 0;
};

// T.81 F.1.2.1: a value is its size, the width of its magnitude, and then that many amplitude bits.
inline unsigned size_of(int32_t value) {
  return std::bit_width(static_cast<uint32_t>(value < 0 ? -value : value));
}

inline uint64_t amplitude_of(int32_t value, unsigned size) {
  return static_cast<uint64_t>(value - (value < 0 ? 1 : 0)) & ((uint64_t{1} << size) - 1);
}

inline int32_t take_amplitude(BitReader& bits, unsigned size) {
  const auto amplitude = static_cast<int64_t>(bits.take(size));
  const int64_t range = int64_t{1} << size;
  return static_cast<int32_t>(2 * amplitude < range ? amplitude - range + 1 : amplitude);
}

}  // namespace tessera::study
