#pragma once

#include <algorithm>

#include "service/settings/config.h"

namespace tessera::service {

// When to give up on a transfer: after one long stall, or once a trickle has fallen as far behind
// the least rate.
class Pace {
 public:
  Pace(Duration longest_stall, size_t bytes_per_second)
      : longest_stall_(longest_stall), bytes_per_second_(bytes_per_second) {}

  void note(size_t bytes) {
    const std::chrono::duration<double> earned(static_cast<double>(bytes) / bytes_per_second_);
    deadline_ = std::min(deadline_ + std::chrono::duration_cast<Duration>(earned),
                         Clock::now() + longest_stall_);
  }

  // After a wait that wasn't the client's doing.
  void restart() { deadline_ = Clock::now() + longest_stall_; }

  Clock::time_point deadline() const { return deadline_; }
  bool expired() const { return Clock::now() >= deadline_; }

 private:
  Duration longest_stall_;
  size_t bytes_per_second_;
  Clock::time_point deadline_ = Clock::now() + longest_stall_;
};

}  // namespace tessera::service
