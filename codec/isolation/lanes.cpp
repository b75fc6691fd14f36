#include "codec/isolation/lanes.h"

#include <unistd.h>

#include <algorithm>
#include <chrono>

namespace tessera::isolation {
namespace {

using Clock = std::chrono::steady_clock;

// A lane is returned this often, between tasks, so that the parent can start a job that has come.
constexpr auto kLongestLoan = std::chrono::milliseconds(10);
// Loops often come in quick succession, so neither side gives up at once.
constexpr auto kLinger = std::chrono::milliseconds(1);

// One spell of lending: an endless loop on the parent's pool, whose first task listens to the child
// and whose others each lend a lane. The pool takes a waiting job between any two tasks.
class Lending {
 public:
  Lending(const std::function<Signal()>& next_signal, const Socket& lanes)
      : next_signal_(next_signal), lanes_(lanes) {}

  Signal run(const Executor& executor) {
    try {
      executor.parallel_for(SIZE_MAX / 2, [&](size_t task) { task == 0 ? listen() : lend(); });
    } catch (const Over&) {
    }
    if (failure_) std::rethrow_exception(failure_);
    return heard_;
  }

 private:
  struct Over {};

  void listen() {
    try {
      do {
        heard_ = next_signal_();
      } while (heard_ == Signal::kWantsLane && note_wish());
    } catch (...) {
      failure_ = std::current_exception();
    }
    const std::lock_guard lock(mutex_);
    end();
  }

  // False if this spell is over, and the wish is for the next.
  bool note_wish() {
    const std::lock_guard lock(mutex_);
    wanted_ = std::min(wanted_ + 1, kMostLanes);
    changed_.notify_one();
    return !over_;
  }

  void lend() {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, kLinger, [&] { return over_ || wanted_ > 0; });
    if (over_ || wanted_ + lent_ == 0) end();
    if (wanted_ == 0) return;
    --wanted_;
    ++lent_;
    lock.unlock();
    try {
      lanes_.send_byte(0);
      lanes_.receive_byte();
    } catch (const SocketClosed&) {
      // The listener finds out whether it answered first.
    }
    lock.lock();
    --lent_;
  }

  [[noreturn]] void end() {
    over_ = true;
    changed_.notify_all();
    throw Over();
  }

  const std::function<Signal()>& next_signal_;
  const Socket& lanes_;
  Signal heard_ = Signal::kWantsLane;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable changed_;
  size_t wanted_ = 1;
  size_t lent_ = 0;
  bool over_ = false;
};

}  // namespace

Signal lend_until_signal(const std::function<Signal()>& listen, const Socket& lanes,
                         const Executor& executor) {
  Signal signal = listen();
  while (signal == Signal::kWantsLane) signal = Lending(listen, lanes).run(executor);
  return signal;
}

struct BorrowedPool::OpenLoop {
  // The lock is let go meanwhile.
  void run_next(std::unique_lock<std::mutex>& lock) {
    const size_t index = next++;
    ++running;
    lock.unlock();
    std::exception_ptr thrown;
    try {
      task(index);
    } catch (...) {
      thrown = std::current_exception();
    }
    lock.lock();
    --running;
    if (thrown) next = count;
    if (!failure) failure = std::move(thrown);
  }

  size_t count;
  const std::function<void(size_t)>& task;
  size_t next = 0;
  size_t running = 0;
  std::exception_ptr failure = {};
};

BorrowedPool::BorrowedPool(size_t threads, const Socket& link, const Socket& lanes)
    : ThreadPool(threads), link_(link), lanes_(lanes) {
  for (size_t helper = 1; helper < threads; ++helper) {
    post([this] {
      try {
        for (;;) help_when_lent();
      } catch (const SocketClosed&) {
        _exit(0);
      }
    });
  }
}

void BorrowedPool::parallel_for(size_t count, const std::function<void(size_t)>& task) {
  OpenLoop loop = {count, task};
  std::unique_lock lock(guard_);
  ask_for_lanes(count - 1);
  open_.push_back(&loop);
  changed_.notify_all();
  while (loop.next < count) loop.run_next(lock);
  std::erase(open_, &loop);
  changed_.wait(lock, [&] { return loop.running == 0; });
  if (loop.failure) std::rethrow_exception(loop.failure);
}

void BorrowedPool::return_lanes() {
  const std::lock_guard lock(guard_);
  finished_ = true;
  changed_.notify_all();
}

void BorrowedPool::help_when_lent() {
  lanes_.receive_byte();
  const Clock::time_point due = Clock::now() + kLongestLoan;
  std::unique_lock lock(guard_);
  while (Clock::now() < due) {
    changed_.wait_for(lock, kLinger, [&] { return finished_ || loop_with_tasks() != nullptr; });
    OpenLoop* loop = loop_with_tasks();
    if (loop == nullptr) break;
    loop->run_next(lock);
    changed_.notify_all();
  }
  --asked_for_;
  if (loop_with_tasks() != nullptr) ask_for_lanes(1);
  lanes_.send_byte(0);
}

void BorrowedPool::ask_for_lanes(size_t count) {
  for (; count > 0 && asked_for_ + 1 < size(); --count, ++asked_for_) {
    link_.send_byte(static_cast<uint8_t>(Signal::kWantsLane));
  }
}

BorrowedPool::OpenLoop* BorrowedPool::loop_with_tasks() const {
  const auto found =
      std::ranges::find_if(open_, [](const OpenLoop* loop) { return loop->next < loop->count; });
  return found == open_.end() ? nullptr : *found;
}

}  // namespace tessera::isolation
