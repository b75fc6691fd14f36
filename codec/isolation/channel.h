#pragma once

#include <memory>

#include "codec/isolation/socket.h"
#include "codec/isolation/stream.h"

namespace tessera::isolation {

// Makes the memory that a Channel's two ends share. Its size is sealed.
Descriptor make_window();

// One end of the link between a child and its parent. Small things go by a socket. Large ones go a
// slot at a time through a window of shared memory, and are copied out of it, so that a child can't
// change what its parent has already checked.
class Channel : public Socket, public Sink, public Source {
 public:
  Channel(Descriptor socket, Descriptor window, std::function<void()> watch = {});

  // What is put is sent by flush(), at the latest.
  void put(ByteSpan bytes) override;
  void hand_over(ByteSpan bytes) override;
  void flush();
  void take(std::span<uint8_t> bytes) override;

 private:
  struct Unmap {
    void operator()(uint8_t* window) const;
  };

  void put_through_window(ByteSpan bytes, bool gives_up);
  uint8_t* slot(size_t index) const;

  std::unique_ptr<uint8_t, Unmap> window_;
  Bytes unsent_;
};

}  // namespace tessera::isolation
