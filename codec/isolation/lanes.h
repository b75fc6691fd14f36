#pragma once

#include "codec/base/executor.h"
#include "codec/base/thread_pool.h"
#include "codec/isolation/messages.h"
#include "codec/isolation/socket.h"

// A child's threads count against its parent's pool. Its first thread stands in for the worker that
// waits for it. Any other runs only in a lane, which is a further worker of the parent's that
// stands still meanwhile. The child asks for a lane with a signal on its link. A byte on a second
// socket lends one, and a byte back returns it.
namespace tessera::isolation {

inline constexpr size_t kMostLanes = 16;

// In the child. It lasts until the child exits.
class BorrowedPool : public ThreadPool {
 public:
  BorrowedPool(size_t threads, const Socket& link, const Socket& lanes);

  void parallel_for(size_t count, const std::function<void(size_t)>& task) override;

  // After the last loop, so that the parent needn't wait for its workers.
  void return_lanes();

 private:
  struct OpenLoop;

  void help_when_lent();
  void ask_for_lanes(size_t count);
  OpenLoop* loop_with_tasks() const;

  const Socket& link_;
  const Socket& lanes_;
  std::mutex guard_;
  std::condition_variable changed_;
  std::vector<OpenLoop*> open_;
  size_t asked_for_ = 0;  // lanes, whether or not they have been lent yet
  bool finished_ = false;
};

// In the parent. Lends the executor's idle workers until `listen` gives another signal than a wish
// for a lane.
Signal lend_until_signal(const std::function<Signal()>& listen, const Socket& lanes,
                         const Executor& executor);

}  // namespace tessera::isolation
