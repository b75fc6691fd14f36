#include "codec/isolation/channel.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace tessera::isolation {
namespace {

constexpr size_t kSmallSlot = size_t{64} << 10;
constexpr size_t kLargeSlot = size_t{512} << 10;
constexpr size_t kAllSlots = kSlots * kLargeSlot;
constexpr size_t kWindowBytes = kAllSlots + kFrames * kFrameBytes;

// Each slot costs a wake-up, but each page of the window costs a fault when it is first used.
size_t slot_bytes(size_t transfer) { return transfer < 4 * kAllSlots ? kSmallSlot : kLargeSlot; }

// Frees the whole huge pages at the start of `bytes`, and returns what is after them.
ByteSpan give_up(ByteSpan bytes) {
  constexpr size_t kHugePage = size_t{2} << 20;
  void* start = const_cast<uint8_t*>(bytes.data());
  size_t length = bytes.size();
  if (std::align(kHugePage, kHugePage, start, length) == nullptr) return bytes;
  madvise(start, length - length % kHugePage, MADV_DONTNEED);
  return bytes.last(length % kHugePage);
}

}  // namespace

Descriptor make_window() {
  Descriptor window(
      checked(memfd_create("tessera-window", MFD_CLOEXEC | MFD_ALLOW_SEALING), "memfd_create"));
  checked(ftruncate(window.number(), kWindowBytes), "ftruncate");
  checked(fcntl(window.number(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL), "fcntl");
  return window;
}

void Channel::Unmap::operator()(uint8_t* window) const { munmap(window, kWindowBytes); }

Channel::Channel(Descriptor socket, Descriptor window, std::function<void()> watch)
    : Socket(std::move(socket), std::move(watch)) {
  void* mapping =
      mmap(nullptr, kWindowBytes, PROT_READ | PROT_WRITE, MAP_SHARED, window.number(), 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  window_.reset(static_cast<uint8_t*>(mapping));
}

void Channel::put(ByteSpan bytes) {
  bytes.size() < kSmallSlot ? append(unsent_, bytes) : put_through_window(bytes, false);
}

void Channel::hand_over(ByteSpan bytes) {
  bytes.size() < kSmallSlot ? append(unsent_, bytes) : put_through_window(bytes, true);
}

void Channel::flush() {
  send(unsent_);
  unsent_.clear();
}

// A byte on the socket says that a slot is full, and a byte back that it is empty again.
void Channel::put_through_window(ByteSpan bytes, bool gives_up) {
  flush();
  await(posted_);
  const uint8_t* kept = bytes.data();
  const size_t each = slot_bytes(bytes.size());
  size_t index = 0;
  for (; !bytes.empty(); ++index) {
    if (index >= kSlots) receive_byte();
    const size_t length = std::min(bytes.size(), each);
    std::memcpy(slot(index), bytes.data(), length);
    send_byte(0);
    bytes = bytes.subspan(length);
    if (gives_up) kept = give_up({kept, bytes.data()}).data();
  }
  for (size_t full = std::min(index, kSlots); full > 0; --full) receive_byte();
}

void Channel::take(std::span<uint8_t> bytes) {
  if (bytes.size() < kSmallSlot) return receive(bytes);
  const size_t each = slot_bytes(bytes.size());
  for (size_t index = 0; !bytes.empty(); ++index) {
    receive_byte();
    const size_t length = std::min(bytes.size(), each);
    std::memcpy(bytes.data(), slot(index), length);
    send_byte(0);
    bytes = bytes.subspan(length);
  }
}

// In one piece, since other threads may be asking for lanes.
Ticket Channel::post(Signal signal, Errand errand) {
  std::array<uint8_t, 1 + sizeof errand> message = {static_cast<uint8_t>(signal)};
  std::memcpy(&message[1], &errand, sizeof errand);
  send(message);
  return ++posted_;
}

void Channel::await(Ticket ticket) {
  for (; done_ < ticket; ++done_) receive_byte();
}

void Channel::run_errand(const std::function<void(Errand)>& run) const {
  Errand errand;
  receive({reinterpret_cast<uint8_t*>(&errand), sizeof errand});
  run(errand);
  send_byte(0);
}

uint8_t* Channel::slot(size_t turn) const { return window_.get() + turn % kSlots * kLargeSlot; }

uint8_t* Channel::frame(size_t turn) const {
  return window_.get() + kAllSlots + turn % kFrames * kFrameBytes;
}

}  // namespace tessera::isolation
