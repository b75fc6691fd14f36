#pragma once

#include <cstddef>
#include <functional>

#include "codec/base/executor.h"

// spectral, jpag and pca lose what they lose by leaving terms out. Storing the rest as integers may
// add only a fraction of a decibel to that, and this finds the coarsest step that does.
namespace tessera::study {

// The largest coefficient, 255 * 2^14, is under 2^30 of the smallest step.
inline constexpr double kSmallestStep = 1.0 / 256;
inline constexpr double kLargestStep = 1e7;

struct StorageBudget {
  size_t pixels = 0;
  size_t values = 0;        // how many are stored
  double method_error = 0;  // the sum of squared errors before they are quantised
  double most_loss_db = 0;
};

// `added_error` gives what a step adds to the sum of squared errors.
double choose_step(const StorageBudget& budget, const std::function<double(double)>& added_error);

// Adds up part(first, end) over 0 to count in parallel, in an order that threads don't change.
double sum_in_parts(size_t count, const std::function<double(size_t first, size_t end)>& part,
                    const Executor& executor);

// Halves round away from zero.
inline int nearest_integer(double value) {
  return static_cast<int>(value + __builtin_copysign(0.5, value));
}

}  // namespace tessera::study
