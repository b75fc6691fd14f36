#include "service/cli/workers.h"

#include "service/system/resources.h"

namespace tessera::service {

Workers::Workers(size_t threads) : most_bytes_(available_memory() / 2), pool_(threads) {}

void Workers::start(size_t memory_bytes, std::function<void(const Executor&)> work) {
  {
    std::unique_lock lock(mutex_);
    finished_.wait(lock, [&] {
      return jobs_ == 0 || (jobs_ <= pool_.size() && bytes_ + memory_bytes <= most_bytes_);
    });
    ++jobs_;
    bytes_ += memory_bytes;
  }
  pool_.post([this, memory_bytes, work = std::move(work)]() mutable {
    work(Executor(&pool_));
    work = nullptr;  // frees what it holds before the memory is offered again
    const std::lock_guard lock(mutex_);
    --jobs_;
    bytes_ -= memory_bytes;
    finished_.notify_one();
  });
}

}  // namespace tessera::service
