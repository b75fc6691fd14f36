#include "codec/isolation/paged_file.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <csignal>

namespace tessera::isolation {
namespace {

constexpr size_t kLongestRun = kFrames / 4;

size_t pieces_in(size_t bytes) { return (bytes + kFrameBytes - 1) / kFrameBytes; }

// Pieces that follow each other, in frames that do.
struct Run {
  size_t first = 0;
  size_t count = 0;
  size_t first_turn = 0;
  Ticket ticket = 0;

  size_t end() const { return first + count; }
};

// A signal handler has no arguments of its own.
struct Paging {
  Channel* channel = nullptr;
  std::span<uint8_t> file;
  std::array<uint8_t*, kFrames> mapped_at = {};
  size_t turn = 0;
  Run last;
  Run ahead;  // asked for, and not yet mapped
} paging;

uint8_t*& place_of(size_t turn) { return paging.mapped_at[turn % kFrames]; }

// Pieces that lie side by side go in one call, since each call costs as much as copying a piece.
bool unmap_frames(size_t turn, size_t end) {
  constexpr int kReplace = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
  while (turn < end) {
    uint8_t* start = std::exchange(place_of(turn++), nullptr);
    if (start == nullptr) continue;
    size_t bytes = kFrameBytes;
    for (; turn < end && place_of(turn) == start + bytes; bytes += kFrameBytes) {
      place_of(turn++) = nullptr;
    }
    if (mmap(start, bytes, PROT_NONE, kReplace, -1, 0) == MAP_FAILED) return false;
  }
  return true;
}

// It stops at the last frame, and has no pieces if they are past the end or can't be given frames.
Run ask_for(size_t first, size_t most) {
  const size_t count =
      std::min({most, pieces_in(paging.file.size()) - first, kFrames - paging.turn % kFrames});
  if (count == 0 || !unmap_frames(paging.turn, paging.turn + count)) return {};
  return {first, count, std::exchange(paging.turn, paging.turn + count),
          paging.channel->post(Signal::kWantsPieces, {first, count})};
}

bool map(const Run& run) {
  if (run.count == 0) return false;
  paging.channel->await(run.ticket);
  uint8_t* place = &paging.file[run.first * kFrameBytes];
  for (size_t i = 0; i < run.count; ++i) place_of(run.first_turn + i) = place + i * kFrameBytes;
  // With an old size of zero, the same pages are mapped a second time.
  return mremap(paging.channel->frame(run.first_turn), 0, run.count * kFrameBytes,
                MREMAP_MAYMOVE | MREMAP_FIXED, place) != MAP_FAILED;
}

// A reader that goes straight through gets ever longer runs, each fetched while it reads the last.
bool fetch_pieces_at(uintptr_t address) {
  const size_t offset = address - reinterpret_cast<uintptr_t>(paging.file.data());
  if (offset >= paging.file.size()) return false;
  const size_t piece = offset / kFrameBytes;
  const Run ahead = std::exchange(paging.ahead, {});
  const bool foreseen = piece >= ahead.first && piece < ahead.end();
  const bool goes_on = foreseen || (paging.last.count > 0 && piece == paging.last.end());
  paging.last = foreseen ? ahead : ask_for(piece, 1);
  if (goes_on) {
    paging.ahead = ask_for(paging.last.end(), std::min(2 * paging.last.count, kLongestRun));
  }
  return map(paging.last);
}

// On return the faulting instruction runs again, and a real fault is then fatal.
void on_fault(int, siginfo_t* fault, void*) {
  const int saved = errno;
  if (!fetch_pieces_at(reinterpret_cast<uintptr_t>(fault->si_addr))) std::signal(SIGSEGV, SIG_DFL);
  errno = saved;
}

}  // namespace

ByteSpan page_file_from(Channel& channel, size_t file_bytes) {
  void* range = mmap(nullptr, pieces_in(file_bytes) * kFrameBytes, PROT_NONE,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (range == MAP_FAILED) throw std::bad_alloc();
  paging.channel = &channel;
  paging.file = {static_cast<uint8_t*>(range), file_bytes};
  struct sigaction action = {};
  action.sa_sigaction = on_fault;
  action.sa_flags = SA_SIGINFO;
  checked(sigaction(SIGSEGV, &action, nullptr), "sigaction");
  return paging.file;
}

PieceServer::PieceServer(const Channel& channel, ByteSpan file, size_t passes)
    : channel_(channel), file_(file), most_served_(passes * pieces_in(file.size())) {}

void PieceServer::serve(Errand errand) {
  const auto [first, count] = errand;
  const size_t pieces = pieces_in(file_.size());
  require(first < pieces && count > 0 && count <= std::min(pieces - first, kLongestRun),
          "a wish for a piece outside the upload");
  require(served_ + count <= most_served_, "wishes for the same pieces over and over");
  for (size_t piece = first; piece < first + count; ++piece) {
    const ByteSpan rest = file_.subspan(piece * kFrameBytes);
    std::copy_n(rest.data(), std::min(rest.size(), kFrameBytes), channel_.frame(served_++));
  }
}

}  // namespace tessera::isolation
