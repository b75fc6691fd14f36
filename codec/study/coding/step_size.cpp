#include "codec/study/coding/step_size.h"

#include <cmath>
#include <numeric>

#include "codec/study/coding/segments.h"

namespace tessera::study {
namespace {

// The mean squared error that storage may add. Errors are known only before samples are rounded and
// clipped, and each margin here covers an effect of that.
double allowed_noise(const StorageBudget& budget) {
  const double method = budget.method_error / static_cast<double>(budget.pixels);
  // Errors this small round away, so the result stays exact.
  constexpr double kInvisible = 0.002;
  if (method < kInvisible) return kInvisible;

  constexpr double kShareOfLoss = 0.6;
  const double share = std::pow(10, kShareOfLoss * budget.most_loss_db / 10) - 1;
  // Under half a level, a little more error makes many more samples round the wrong way.
  const double rarity = 0.125 / method;
  const double steepness = 1 + rarity + rarity * rarity;
  // A smooth image's error is mostly the 1/12 of its own rounding, which rounding again takes back.
  // Only the part of that in the stored terms stays.
  const double stored = static_cast<double>(budget.values) / static_cast<double>(budget.pixels);
  const double lasting = stored / 12 + std::max(0.0, method - 1.0 / 12);
  // Few samples don't average out, and their bytes hardly count beside the header.
  const double averaging = std::clamp(static_cast<double>(budget.pixels) / 32768, 0.001, 1.0);
  return std::min(method / steepness, lasting) * share * averaging;
}

}  // namespace

double choose_step(const StorageBudget& budget, const std::function<double(double)>& added_error) {
  const double allowed = allowed_noise(budget) * static_cast<double>(budget.pixels);
  // Rounding to a step adds step^2 / 12 a value on average. The first guess aims a little lower.
  const double guess = std::sqrt(11 * allowed / std::max(1.0, static_cast<double>(budget.values)));
  double step = std::min(guess, kLargestStep);
  while (step > kSmallestStep) {
    const double added = added_error(step);
    if (added <= allowed) return step;
    step *= 0.95 * std::sqrt(allowed / added);
  }
  return kSmallestStep;
}

double sum_in_parts(size_t count, const std::function<double(size_t, size_t)>& part,
                    const Executor& executor) {
  const Segments parts = {count, size_t{1} << 17};
  std::vector<double> sums(parts.count());
  executor.parallel_for(parts.count(), [&](size_t index) {
    sums[index] = part(parts.first(index), parts.first(index) + parts.size(index));
  });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace tessera::study
