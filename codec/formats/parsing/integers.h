#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/base/bytes.h"

namespace tessera::formats::metadata {

enum class Endian { kBig, kLittle };

inline bool holds(ByteSpan bytes, uint64_t offset, uint64_t length) {
  return offset <= bytes.size() && length <= bytes.size() - offset;
}

// Zero if the bytes aren't there.
inline uint64_t read_integer(ByteSpan bytes, uint64_t offset, size_t width,
                             Endian endian = Endian::kBig) {
  if (!holds(bytes, offset, width)) return 0;
  uint64_t value = 0;
  for (size_t i = 0; i < width; ++i) {
    value = value << 8 | bytes[offset + (endian == Endian::kBig ? i : width - 1 - i)];
  }
  return value;
}

// Does nothing if the bytes aren't there.
inline void write_integer(Bytes& bytes, size_t offset, size_t width, uint64_t value,
                          Endian endian = Endian::kBig) {
  if (!holds(bytes, offset, width)) return;
  for (size_t i = 0; i < width; ++i, value >>= 8) {
    bytes[offset + (endian == Endian::kBig ? width - 1 - i : i)] = static_cast<uint8_t>(value);
  }
}

inline void append_integer(Bytes& bytes, size_t width, uint64_t value,
                           Endian endian = Endian::kBig) {
  bytes.resize(bytes.size() + width);
  write_integer(bytes, bytes.size() - width, width, value, endian);
}

}  // namespace tessera::formats::metadata
