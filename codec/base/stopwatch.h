#pragma once

#include <chrono>
#include <utility>

namespace tessera {

// Charges each stretch of a job to a stage, in milliseconds: `timing.decode += watch.lap()`.
class Stopwatch {
 public:
  double lap() {
    const auto start = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double, std::milli>(last_ - start).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace tessera
