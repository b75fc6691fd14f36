#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>

#include "codec/base/executor.h"
#include "codec/base/thread_pool.h"

namespace tessera::service {

// Works on several files at a time, within half of the available memory. A larger one runs alone.
// The destructor waits for them all.
class Workers {
 public:
  explicit Workers(size_t threads);

  // Waits while the workers have enough to do, or memory is short. `work` must not throw.
  void start(size_t memory_bytes, std::function<void(const Executor&)> work);

 private:
  std::mutex mutex_;
  std::condition_variable finished_;
  size_t most_bytes_;
  size_t jobs_ = 0;
  size_t bytes_ = 0;
  ThreadPool pool_;  // last, so that it finishes its jobs while the rest exists
};

}  // namespace tessera::service
