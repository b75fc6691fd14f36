#pragma once

#include <functional>
#include <stdexcept>

#include "codec/base/bytes.h"
#include "codec/isolation/descriptor.h"

namespace tessera::isolation {

class SocketClosed : public std::runtime_error {
 public:
  SocketClosed() : std::runtime_error("the other end has closed") {}
};

// Moves whole spans of bytes, or throws SocketClosed. It allocates nothing, and threads may use it
// at once.
class Socket {
 public:
  // `watch` is called often, during a wait too, and may throw to end it. Without it, waits block.
  explicit Socket(Descriptor descriptor, std::function<void()> watch = {})
      : descriptor_(std::move(descriptor)), watch_(std::move(watch)) {}

  void send(ByteSpan bytes) const;
  void receive(std::span<uint8_t> bytes) const;
  void send_byte(uint8_t byte) const { send({&byte, 1}); }
  uint8_t receive_byte() const;

 private:
  size_t transferred(ssize_t result, short event) const;

  Descriptor descriptor_;
  std::function<void()> watch_;
};

}  // namespace tessera::isolation
