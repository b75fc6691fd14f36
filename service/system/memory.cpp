#include "service/system/memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>

namespace tessera::service {
namespace {

constexpr size_t kIdleProcess = 16 * kMiB;
constexpr size_t kSpareHeapPerThread = 8 * kMiB;
constexpr size_t kLargeJob = 192 * kMiB;

}  // namespace

size_t memory_budget(size_t limit, size_t threads, size_t standing_bytes) {
  const size_t overhead = kIdleProcess + threads * kSpareHeapPerThread + standing_bytes;
  return limit - std::min(overhead, limit / 3);
}

// Left alone, glibc raises both thresholds each time a large block is freed, as far as 32 and
// 64 MiB, in each of up to eight arenas a core.
void tune_allocator(size_t threads) {
  mallopt(M_MMAP_THRESHOLD, kLargestHeapBlock);
  mallopt(M_TRIM_THRESHOLD, kSpareHeapPerThread);
  mallopt(M_ARENA_MAX, static_cast<int>(threads) + 2);
}

void discard_pages(std::span<uint8_t> range) {
  const size_t page = sysconf(_SC_PAGESIZE);
  void* start = range.data();
  size_t length = range.size();
  if (std::align(page, page, start, length) == nullptr) return;
  length -= length % page;
  // On a small range it would save little, and split the heap's mapping.
  if (length >= kMiB) madvise(start, length, MADV_NOHUGEPAGE);
  madvise(start, length, MADV_DONTNEED);
}

void trim_heap() { malloc_trim(0); }

HeapTrimmer::~HeapTrimmer() {
  if (job_bytes_ >= kLargeJob || resident_bytes() > memory_limit_ / 4 * 3) trim_heap();
}

size_t resident_bytes() {
  size_t mapped_pages = 0;
  size_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

}  // namespace tessera::service
