#include "codec/base/executor.h"

#include "codec/base/error.h"
#include "codec/base/thread_pool.h"

namespace tessera {

void Executor::parallel_for(size_t count, const std::function<void(size_t)>& task) const {
  const auto checked_task = [&](size_t index) {
    throw_if_stopped();
    task(index);
  };
  if (count > 1 && concurrency() > 1) {
    pool_->parallel_for(count, checked_task);
    return;
  }
  for (size_t index = 0; index < count; ++index) checked_task(index);
}

void Executor::throw_if_stopped() const {
  if (should_stop_ && should_stop_()) {
    throw Error(ErrorKind::kCancelled, "cancelled", "The work was stopped before it finished.");
  }
}

size_t Executor::concurrency() const { return pool_ != nullptr ? pool_->size() : 1; }

}  // namespace tessera
