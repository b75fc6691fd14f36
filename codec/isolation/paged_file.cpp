#include "codec/isolation/paged_file.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include "codec/isolation/messages.h"

namespace tessera::isolation {
namespace {

constexpr size_t kPieceBytes = size_t{64} << 10;  // whole pages on every system
constexpr size_t kKeptPieces = kKeptPiecesBytes / kPieceBytes;
constexpr size_t kLongestRun = kKeptPieces / 4;

size_t pieces_in(size_t bytes) { return (bytes + kPieceBytes - 1) / kPieceBytes; }

// A signal handler has no arguments of its own.
struct Paging {
  const Channel* channel = nullptr;
  std::span<uint8_t> file;
  std::array<uint8_t*, kKeptPieces> kept = {};
  size_t fetched = 0;
  size_t run = 1;  // how many pieces were fetched last
  size_t run_end = SIZE_MAX;
} paging;

bool replace_pages(uint8_t* first, size_t pieces, int protection, int flags = 0) {
  return mmap(first, pieces * kPieceBytes, protection,
              MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | flags, -1, 0) != MAP_FAILED;
}

// A reader that goes straight through gets longer runs, which the parent sends while room is made.
bool fetch_pieces_at(uintptr_t address) {
  const size_t offset = address - reinterpret_cast<uintptr_t>(paging.file.data());
  if (offset >= paging.file.size()) return false;
  const size_t first = offset / kPieceBytes;
  const std::span<uint8_t> rest = paging.file.subspan(first * kPieceBytes);
  const size_t wanted = first == paging.run_end ? std::min(2 * paging.run, kLongestRun) : 1;
  paging.run = std::min(wanted, pieces_in(rest.size()));
  paging.run_end = first + paging.run;

  for (size_t index = first; index < paging.run_end; ++index) {
    std::array<uint8_t, 1 + sizeof index> wish = {static_cast<uint8_t>(Signal::kWantsPiece)};
    std::memcpy(&wish[1], &index, sizeof index);
    paging.channel->send(wish);
    uint8_t*& oldest = paging.kept[paging.fetched++ % kKeptPieces];
    if (oldest != nullptr && !replace_pages(oldest, 1, PROT_NONE)) return false;
    oldest = &paging.file[index * kPieceBytes];
  }
  if (!replace_pages(rest.data(), paging.run, PROT_READ | PROT_WRITE, MAP_POPULATE)) return false;
  paging.channel->receive(rest.first(std::min(rest.size(), paging.run * kPieceBytes)));
  return true;
}

// On return the faulting instruction runs again, and a real fault is then fatal.
void on_fault(int, siginfo_t* fault, void*) {
  const int saved = errno;
  if (!fetch_pieces_at(reinterpret_cast<uintptr_t>(fault->si_addr))) std::signal(SIGSEGV, SIG_DFL);
  errno = saved;
}

}  // namespace

ByteSpan page_file_from(const Channel& channel, size_t file_bytes) {
  void* range = mmap(nullptr, pieces_in(file_bytes) * kPieceBytes, PROT_NONE,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (range == MAP_FAILED) throw std::bad_alloc();
  paging = {&channel, {static_cast<uint8_t*>(range), file_bytes}};
  struct sigaction action = {};
  action.sa_sigaction = on_fault;
  action.sa_flags = SA_SIGINFO;
  checked(sigaction(SIGSEGV, &action, nullptr), "sigaction");
  return paging.file;
}

PieceServer::PieceServer(const Channel& channel, ByteSpan file, size_t passes)
    : channel_(channel), file_(file), pieces_left_(passes * pieces_in(file.size())) {}

void PieceServer::serve() {
  size_t index = 0;
  channel_.receive({reinterpret_cast<uint8_t*>(&index), sizeof index});
  require(index < pieces_in(file_.size()), "a wish for a piece outside the upload");
  require(pieces_left_-- > 0, "wishes for the same pieces over and over");
  const ByteSpan rest = file_.subspan(index * kPieceBytes);
  channel_.send(rest.first(std::min(rest.size(), kPieceBytes)));
}

}  // namespace tessera::isolation
