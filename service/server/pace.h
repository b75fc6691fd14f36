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

// Tells, a few times a second, whether a transfer will end soon at the speed that it has just had.
class Speedometer {
 public:
  void note(size_t bytes) { bytes_ += bytes; }
  void restart() { *this = {}; }

  Clock::time_point next_reading() const { return since_ + kInterval; }
  bool reading_due() const { return Clock::now() >= next_reading(); }

  // Takes a reading, and starts on the next.
  bool lags(size_t remaining) {
    const double intervals_to_come = std::chrono::duration<double>(kSoon) / (Clock::now() - since_);
    const bool lagging = remaining > bytes_ * intervals_to_come;
    restart();
    return lagging;
  }

 private:
  static constexpr Duration kInterval = std::chrono::milliseconds(250);
  static constexpr Duration kSoon = std::chrono::seconds(5);

  Clock::time_point since_ = Clock::now();
  size_t bytes_ = 0;
};

}  // namespace tessera::service
