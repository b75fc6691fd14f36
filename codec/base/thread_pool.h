#pragma once

#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace tessera {

// One set of workers for both whole jobs and the strips of one image. A free worker takes a
// waiting job before it helps with a loop: whole jobs scale best, and a loop's owner never needs
// help to finish.
class ThreadPool {
 public:
  explicit ThreadPool(size_t threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  virtual ~ThreadPool();  // finishes every posted job

  size_t size() const { return workers_.size(); }

  // Jobs start in the order posted. A job must not throw.
  void post(std::function<void()> job);

  // The caller runs tasks too, and at most size() threads work on one loop. See Executor.
  virtual void parallel_for(size_t count, const std::function<void(size_t)>& task);

 private:
  struct Loop;

  void work();
  Loop* loop_wanting_help() const;

  std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable helper_left_;
  std::deque<std::function<void()>> jobs_;
  std::vector<Loop*> loops_;
  bool closing_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace tessera
