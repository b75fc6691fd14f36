#include "codec/base/buffer.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>

namespace tessera {
namespace {

constexpr std::align_val_t kAlignment{64};
constexpr size_t kPage = 4096;
constexpr size_t kHugePage = size_t{2} << 20;

// Sanitizers see overruns only in blocks from their own allocator.
#ifdef TESSERA_SANITIZED
constexpr size_t kSmallestMapping = SIZE_MAX;
#else
constexpr size_t kSmallestMapping = kHugePage;
#endif

size_t round_up(size_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

// Maps a little more than is needed and trims it, because only aligned ranges get huge pages.
void* map_aligned(size_t length) {
  void* mapping =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<uintptr_t>(mapping);
  const size_t head = round_up(address, kHugePage) - address;
  char* block = static_cast<char*>(mapping) + head;
  if (head > 0) munmap(mapping, head);
  munmap(block + length, kHugePage - head);
  madvise(block, length, MADV_HUGEPAGE);
  return block;
}

}  // namespace

void* allocate_block(size_t bytes) {
  if (bytes < kSmallestMapping) return ::operator new(bytes + kBufferSlack, kAlignment);
  return map_aligned(round_up(bytes + kBufferSlack, kPage));
}

void free_block(void* block, size_t bytes) noexcept {
  if (bytes < kSmallestMapping) {
    ::operator delete(block, kAlignment);
  } else {
    munmap(block, round_up(bytes + kBufferSlack, kPage));
  }
}

}  // namespace tessera
