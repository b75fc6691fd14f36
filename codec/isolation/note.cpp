#include "codec/isolation/note.h"

#include <sys/socket.h>

#include <array>
#include <cstring>

namespace tessera::isolation {
namespace {

using Numbers = std::array<int, 3>;  // of Ends

struct Packet {
  std::array<int, 2> words = {};
  iovec data = {words.data(), sizeof words};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(Numbers))> control = {};
  msghdr header = {nullptr, 0, &data, 1, control.data(), control.size(), 0};
};

ssize_t uninterrupted(const auto& call) {
  ssize_t result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

}  // namespace

void send_note(int socket, const Note& note) {
  Packet packet{{static_cast<int>(note.kind), note.number}};
  const Numbers descriptors = {note.ends.link.number(), note.ends.lanes.number(),
                               note.ends.window.number()};
  cmsghdr* rights = CMSG_FIRSTHDR(&packet.header);
  rights->cmsg_len = CMSG_LEN(sizeof descriptors);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  std::memcpy(CMSG_DATA(rights), descriptors.data(), sizeof descriptors);
  if (note.kind != Note::Kind::kStarted) packet.header.msg_controllen = 0;
  checked(uninterrupted([&] { return sendmsg(socket, &packet.header, MSG_NOSIGNAL); }), "sendmsg");
}

std::optional<Note> receive_note(int socket) {
  Packet packet;
  const auto receive = [&] { return recvmsg(socket, &packet.header, MSG_CMSG_CLOEXEC); };
  if (checked(uninterrupted(receive), "recvmsg") == 0) return {};
  // Fewer arrive if this process has run out of descriptors.
  Numbers descriptors = {-1, -1, -1};
  if (const cmsghdr* rights = CMSG_FIRSTHDR(&packet.header)) {
    std::memcpy(descriptors.data(), CMSG_DATA(rights), rights->cmsg_len - CMSG_LEN(0));
  }
  return Note{static_cast<Note::Kind>(packet.words[0]),
              packet.words[1],
              {Descriptor(descriptors[0]), Descriptor(descriptors[1]), Descriptor(descriptors[2])}};
}

}  // namespace tessera::isolation
