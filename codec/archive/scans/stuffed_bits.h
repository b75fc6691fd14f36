#pragma once

#include "codec/archive/scans/coded_image.h"
#include "codec/archive/scans/damage.h"

// The bits of a scan as the file holds them, with a zero after each byte of 255.
namespace tessera::archive {

// Past a marker or the file's end it reads zeros, and overran() says so.
class StuffedReader {
 public:
  StuffedReader(ByteSpan file, const Seam& seam) : file_(file), next_(seam.offset) {
    take(std::bit_width(seam.bits) - 1);
  }

  // The next 16 bits.
  uint32_t peek() {
    if (count_ < 16) refill();
    return static_cast<uint32_t>(bits_ >> 48);
  }

  // Of the bits that were peeked.
  void skip(int count) {
    bits_ <<= count;
    count_ -= count;
  }

  // Up to 16 bits.
  uint32_t take(int count) {
    const uint32_t value = peek() >> (16 - count);
    skip(count);
    return value;
  }

  bool overran() const { return count_ < invented_; }
  int bits_to_byte_end() const { return count_ % 8; }

  // Whether this marker comes next.
  bool take_marker(uint8_t marker) {
    if (count_ != invented_ || next_ + 2 > file_.size()) return false;
    if (file_[next_] != 0xFF || file_[next_ + 1] != marker) return false;
    next_ += 2;
    bits_ = 0;
    count_ = invented_ = 0;
    return true;
  }

  // Sets the seam's offset and bits. The reader must not have overrun.
  void locate(Seam& seam) const {
    size_t at = next_;
    for (int unread = count_ - invented_; unread > 0; unread -= 8) {
      at -= file_[at - 1] == 0 && file_[at - 2] == 0xFF ? 2 : 1;
    }
    seam.offset = at;
    seam.bits = bits_to_byte_end() == 0 ? 1 : (256 + file_[at]) >> bits_to_byte_end();
  }

  // A few bytes past the next bit at most.
  size_t rough_offset() const { return next_; }

 private:
  void refill() {
    for (; count_ <= 56; count_ += 8) {
      if (next_ < file_.size() && file_[next_] != 0xFF) [[likely]] {
        bits_ |= uint64_t{file_[next_++]} << (56 - count_);
      } else if (next_ + 1 < file_.size() && file_[next_ + 1] == 0) {
        bits_ |= uint64_t{0xFF} << (56 - count_);
        next_ += 2;
      } else {
        invented_ += 8;
      }
    }
  }

  ByteSpan file_;
  size_t next_;
  uint64_t bits_ = 0;  // left-aligned
  int count_ = 0;
  int invented_ = 0;
};

// Writes whole bytes only: the bits of an unfinished one belong to whatever follows.
class StuffedWriter {
 public:
  StuffedWriter(std::span<uint8_t> out, const Seam& seam)
      : next_(out.data()),
        end_(out.data() + out.size()),
        bits_(seam.bits),
        count_(std::bit_width(seam.bits) - 1) {}

  // Up to 32 bits. `value` has no others set.
  void put(uint32_t value, int count) {
    bits_ = bits_ << count | value;
    count_ += count;
    if (count_ >= 32) put_word();
  }

  void put_marker(uint8_t padding, uint8_t marker) {
    const int spare = -count_ & 7;
    put(padding & ((1 << spare) - 1), spare);
    flush();
    put_byte(0xFF);
    put_byte(marker);
  }

  size_t bits_left() const { return 8 * (end_ - next_) + 7; }

  void finish() {
    flush();
    if (next_ != end_) throw_damaged("a scan is shorter than it should be");
  }

 private:
  void put_word() {
    const auto word = static_cast<uint32_t>(bits_ >> (count_ - 32));
    const bool has_255 = ((~word - 0x01010101) & word & 0x80808080) != 0;
    if (has_255 || end_ - next_ < 4) return flush();
    uint8_t* const to = next_;
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) to[i] = static_cast<uint8_t>(word >> (24 - 8 * i));
    next_ = to + 4;
    count_ -= 32;
  }

  void flush() {
    for (; count_ >= 8; count_ -= 8) {
      const auto byte = static_cast<uint8_t>(bits_ >> (count_ - 8));
      put_byte(byte);
      if (byte == 0xFF) put_byte(0);
    }
  }

  void put_byte(uint8_t byte) {
    if (next_ == end_) throw_damaged("a scan is longer than it should be");
    *next_++ = byte;
  }

  uint8_t* next_;
  uint8_t* end_;
  uint64_t bits_;
  int count_;
};

}  // namespace tessera::archive
