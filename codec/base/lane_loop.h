#pragma once

#include <algorithm>
#include <atomic>

#include "codec/base/executor.h"

namespace tessera {

// Executor::parallel_for with at most `lanes` tasks at once. Calls task(index, lane), where a lane
// runs one task at a time and so can own scratch memory.
template <typename Task>
void for_each_in_lanes(size_t count, size_t lanes, const Executor& executor, const Task& task) {
  std::atomic<size_t> next{0};
  executor.parallel_for(std::min(lanes, count), [&](size_t lane) {
    try {
      for (size_t index = next++; index < count; index = next++) {
        executor.throw_if_stopped();
        task(index, lane);
      }
    } catch (...) {
      next = count;  // stops the other lanes
      throw;
    }
  });
}

}  // namespace tessera
