#include "codec/base/thread_pool.h"

#include <algorithm>
#include <atomic>
#include <exception>

namespace tessera {

struct ThreadPool::Loop {
  Loop(size_t task_count, const std::function<void(size_t)>& body)
      : count(task_count), task(body) {}

  // Runs the next task; false when none is left.
  bool run_one() {
    const size_t index = next.fetch_add(1, std::memory_order_relaxed);
    if (index >= count) return false;
    try {
      task(index);
    } catch (...) {
      next.store(count, std::memory_order_relaxed);
      if (!failed.exchange(true)) failure = std::current_exception();
    }
    return true;
  }

  const size_t count;
  const std::function<void(size_t)>& task;
  std::atomic<size_t> next{0};
  std::atomic<bool> failed{false};
  std::exception_ptr failure;
  size_t helpers = 0;  // guarded by the pool's mutex
};

ThreadPool::ThreadPool(size_t threads) {
  const std::lock_guard lock(mutex_);  // workers read size()
  for (size_t i = 0; i < std::max<size_t>(threads, 1); ++i) {
    workers_.emplace_back([this] { work(); });
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  work_arrived_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::post(std::function<void()> job) {
  const std::lock_guard lock(mutex_);
  jobs_.push_back(std::move(job));
  work_arrived_.notify_one();
}

void ThreadPool::parallel_for(size_t count, const std::function<void(size_t)>& task) {
  Loop loop(count, task);
  std::unique_lock lock(mutex_);
  loops_.push_back(&loop);
  lock.unlock();
  for (size_t i = 1; i < std::min(count, size()); ++i) work_arrived_.notify_one();

  while (loop.run_one()) {
  }

  lock.lock();
  std::erase(loops_, &loop);
  helper_left_.wait(lock, [&] { return loop.helpers == 0; });
  if (loop.failure) std::rethrow_exception(loop.failure);
}

ThreadPool::Loop* ThreadPool::loop_wanting_help() const {
  for (Loop* loop : loops_) {
    const bool has_tasks = loop->next.load(std::memory_order_relaxed) < loop->count;
    if (has_tasks && loop->helpers + 1 < size()) return loop;
  }
  return nullptr;
}

void ThreadPool::work() {
  std::unique_lock lock(mutex_);
  for (;;) {
    if (!jobs_.empty()) {
      std::function<void()> job = std::move(jobs_.front());
      jobs_.pop_front();
      lock.unlock();
      job();
      job = nullptr;  // what it captured may post from its destructor
      lock.lock();
    } else if (Loop* loop = loop_wanting_help()) {
      // One task at a time, so that a job that arrives meanwhile isn't kept waiting.
      ++loop->helpers;
      lock.unlock();
      loop->run_one();
      lock.lock();
      if (--loop->helpers == 0) helper_left_.notify_all();
    } else if (closing_) {
      return;
    } else {
      work_arrived_.wait(lock);
    }
  }
}

}  // namespace tessera
