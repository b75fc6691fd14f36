#pragma once

#include <stdexcept>

#include "codec/base/bytes.h"

namespace tessera::isolation {

// Each put is matched by one take of the same size.
class Sink {
 public:
  virtual ~Sink() = default;
  virtual void put(ByteSpan bytes) = 0;
  // For bytes that nothing will read again, whose memory may be given up as they go.
  virtual void hand_over(ByteSpan bytes) { put(bytes); }
};

class Source {
 public:
  virtual ~Source() = default;
  virtual void take(std::span<uint8_t> bytes) = 0;
};

// The other side said what no sound decoder would.
class FalseReply : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw FalseReply(otherwise);
}

}  // namespace tessera::isolation
