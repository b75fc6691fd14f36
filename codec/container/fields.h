#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include "codec/base/bytes.h"
#include "codec/base/error.h"

// The whole-byte fields of a .tsr stream. Numbers are big-endian.
namespace tessera::container {

inline Error damaged_stream(const std::string& cause) {
  return {ErrorKind::kUnprocessable, "damaged_stream",
          "The .tsr stream is damaged: " + cause + ". Use another copy, or compress it again."};
}

inline void put_integer(Bytes& out, uint64_t value, int bytes) {
  while (bytes-- > 0) out.push_back(static_cast<uint8_t>(value >> (8 * bytes)));
}

inline void put_real(Bytes& out, double value) {
  put_integer(out, std::bit_cast<uint64_t>(value), 8);
}

// Seven bits to a byte, the lowest first. A set top bit says that more follow.
inline void put_varint(Bytes& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<uint8_t>(value | 0x80));
  out.push_back(static_cast<uint8_t>(value));
}

// Throws damaged_stream rather than read past the end or return a value out of range.
class ByteReader {
 public:
  explicit ByteReader(ByteSpan bytes) : rest_(bytes) {}

  ByteSpan take(uint64_t count) {
    if (count > rest_.size()) throw damaged_stream("a field runs past the end of its section");
    const ByteSpan taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  uint64_t integer(int bytes) {
    uint64_t value = 0;
    for (const uint8_t byte : take(bytes)) value = value << 8 | byte;
    return value;
  }

  int integer_within(int bytes, uint64_t least, uint64_t most, const char* name) {
    const uint64_t value = integer(bytes);
    if (value < least || value > most) throw out_of_range(name);
    return static_cast<int>(value);
  }

  double real_within(double least, double most, const char* name) {
    const auto value = std::bit_cast<double>(integer(8));
    if (value >= least && value <= most) return value;  // NaN fails both
    throw out_of_range(name);
  }

  uint64_t varint() {
    uint64_t value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      const uint64_t byte = integer(1);
      value |= (byte & 0x7F) << shift;
      if (byte < 0x80) return value;
    }
    throw out_of_range("length field");
  }

  // A varint, and then that many bytes.
  ByteSpan section() { return take(varint()); }

  ByteSpan rest() const { return rest_; }

  void expect_end() const {
    if (!rest_.empty()) throw damaged_stream("a section is longer than its contents");
  }

 private:
  static Error out_of_range(const char* name) {
    return damaged_stream(std::string("its ") + name + " is out of range");
  }

  ByteSpan rest_;
};

}  // namespace tessera::container
