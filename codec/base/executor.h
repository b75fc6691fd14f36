#pragma once

#include <cstddef>
#include <functional>

namespace tessera {

class ThreadPool;

// All that the codecs know of threads: a parallel loop and a way to be told to stop.
// A default-constructed executor runs everything on the calling thread.
class Executor {
 public:
  Executor() = default;
  // `should_stop` is called often and from any worker.
  explicit Executor(ThreadPool* pool, std::function<bool()> should_stop = {})
      : pool_(pool), should_stop_(std::move(should_stop)) {}

  // Calls task(0) ... task(count - 1) in any order, on this thread and on idle workers. Loops may
  // nest. The first exception ends the loop and is rethrown. Checks for a stop before each task.
  void parallel_for(size_t count, const std::function<void(size_t)>& task) const;

  // Throws an Error of kind kCancelled if the work is no longer wanted. For long serial loops.
  void throw_if_stopped() const;

  // The most tasks that run at once. It may size scratch memory but never shapes a result.
  size_t concurrency() const;

 private:
  ThreadPool* pool_ = nullptr;
  std::function<bool()> should_stop_;
};

}  // namespace tessera
