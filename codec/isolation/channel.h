#pragma once

#include <memory>

#include "codec/isolation/messages.h"
#include "codec/isolation/socket.h"

namespace tessera::isolation {

// The window is memory that a Channel's two ends share: slots for what is on its way, and then
// frames for pieces of the file. Each is used in turn, so both ends know which is next.
inline constexpr size_t kSlots = 4;
inline constexpr size_t kFrames = 32;
inline constexpr size_t kFrameBytes = size_t{64} << 10;  // whole pages on every system

// Its size is sealed.
Descriptor make_window();

// Something for the parent to do in the window while the child works on. A Signal says what.
struct Errand {
  uint64_t subject = 0;
  uint64_t count = 0;
};

// Errands are done in order, and numbered from 1.
using Ticket = size_t;

// One end of the link between a child and its parent. Small things go by a socket. Large ones go a
// slot at a time through the window, and are copied out of it, so that a child can't change what
// its parent has already checked.
class Channel : public Socket, public Sink, public Source {
 public:
  Channel(Descriptor socket, Descriptor window, std::function<void()> watch = {});

  // What is put is sent by flush(), at the latest.
  void put(ByteSpan bytes) override;
  void hand_over(ByteSpan bytes) override;
  void flush();
  void take(std::span<uint8_t> bytes) override;

  // For one thread of the child. A signal handler may call them.
  Ticket post(Signal signal, Errand errand);
  void await(Ticket ticket);

  // For the parent, after an errand's signal.
  void run_errand(const std::function<void(Errand)>& run) const;

  uint8_t* slot(size_t turn) const;
  uint8_t* frame(size_t turn) const;

 private:
  struct Unmap {
    void operator()(uint8_t* window) const;
  };

  void put_through_window(ByteSpan bytes, bool gives_up);

  std::unique_ptr<uint8_t, Unmap> window_;
  Bytes unsent_;
  Ticket posted_ = 0;
  Ticket done_ = 0;
};

}  // namespace tessera::isolation
