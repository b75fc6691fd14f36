#include "codec/isolation/descriptor.h"

#include <sys/socket.h>
#include <unistd.h>

#include <array>

namespace tessera::isolation {

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::pair<Descriptor, Descriptor> socket_pair(int type) {
  std::array<int, 2> ends{};
  checked(socketpair(AF_UNIX, type | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

}  // namespace tessera::isolation
