#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace tessera::service {

inline constexpr size_t kKiB = 1024;
inline constexpr size_t kMiB = 1024 * kKiB;

// From this size, malloc maps each block afresh.
inline constexpr size_t kLargestHeapBlock = 6 * kMiB;

// What requests may hold: the limit, less the process's code, malloc's spare heap, and the
// `standing_bytes` of connections and waiting decoders.
size_t memory_budget(size_t limit, size_t threads, size_t standing_bytes);

// Stops glibc from keeping freed memory without bound. Call it before starting any thread.
void tune_allocator(size_t threads);

// Hands the whole pages in a range back to the kernel, and their contents with them. From then on,
// touching a byte there takes one small page and not a huge one.
void discard_pages(std::span<uint8_t> range);

// Hands malloc's free pages back to the kernel.
void trim_heap();

// When a job ends, however it ends, trims the heap if the job is likely to have left many free
// pages or the process is near its limit. Otherwise they spare the next job its page faults.
class HeapTrimmer {
 public:
  HeapTrimmer(size_t job_bytes, size_t memory_limit)
      : job_bytes_(job_bytes), memory_limit_(memory_limit) {}
  ~HeapTrimmer();

 private:
  size_t job_bytes_;
  size_t memory_limit_;
};

size_t resident_bytes();

}  // namespace tessera::service
