#include "codec/isolation/socket.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>

namespace tessera::isolation {

void Socket::send(ByteSpan bytes) const {
  const int flags = MSG_NOSIGNAL | (watch_ ? MSG_DONTWAIT : 0);
  while (!bytes.empty()) {
    const ssize_t result = ::send(descriptor_.number(), bytes.data(), bytes.size(), flags);
    bytes = bytes.subspan(transferred(result, POLLOUT));
  }
}

void Socket::receive(std::span<uint8_t> bytes) const {
  const int flags = watch_ ? MSG_DONTWAIT : 0;
  while (!bytes.empty()) {
    const ssize_t result = recv(descriptor_.number(), bytes.data(), bytes.size(), flags);
    bytes = bytes.subspan(transferred(result, POLLIN));
  }
}

uint8_t Socket::receive_byte() const {
  uint8_t byte = 0;
  receive({&byte, 1});
  return byte;
}

// How many bytes a send or a recv moved. If it would have blocked, waits a while for `event`.
size_t Socket::transferred(ssize_t result, short event) const {
  constexpr int kWatchMilliseconds = 20;
  const int cause = result < 0 ? errno : 0;
  if (result <= 0 && cause != EAGAIN && cause != EINTR) throw SocketClosed();
  if (watch_) watch_();
  if (cause == EAGAIN) {
    pollfd awaited = {descriptor_.number(), event, 0};
    poll(&awaited, 1, kWatchMilliseconds);
  }
  return std::max<ssize_t>(result, 0);
}

}  // namespace tessera::isolation
