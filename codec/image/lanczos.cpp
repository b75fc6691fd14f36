#include "codec/image/lanczos.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>
#include <utility>

namespace tessera {
namespace {

constexpr int kLobes = 3;

// Appends the kernel's values at `count` places, `spacing` apart from `x` on.
void append_weights(double x, double spacing, int count, std::vector<float>& weights) {
  // Each sine comes from the two before it, and sin(3a) = 3 sin(a) - 4 sin(a)^3.
  const double turn = std::numbers::pi * spacing / kLobes;
  const double twice_cosine = 2 * std::cos(turn);
  double sine = std::sin(std::numbers::pi * x / kLobes);
  double before = std::sin(std::numbers::pi * x / kLobes - turn);
  for (int i = 0; i < count; ++i) {
    const double angle = std::numbers::pi * (x + i * spacing);
    const double weight =
        std::abs(angle) < 1e-3 ? 1 : kLobes * sine * sine * (3 - 4 * sine * sine) / (angle * angle);
    weights.push_back(static_cast<float>(weight));
    before = std::exchange(sine, twice_cosine * sine - before);
  }
}

// Reads the input from `lowest` to `highest`.
AxisFilter filter_between(int lowest, int highest, int input_size, double start, double length,
                          int output_size) {
  const double step = length * input_size / output_size;
  const double stretch = std::max(step, 1.0);
  const double reach = kLobes * stretch;
  AxisFilter filter;
  filter.windows.reserve(output_size);
  filter.weights.reserve(static_cast<size_t>(2 * reach + 1) * output_size);
  for (int out = 0; out < output_size; ++out) {
    const double center = start * input_size + (out + 0.5) * step - 0.5;
    const int first = std::clamp(static_cast<int>(std::ceil(center - reach)), lowest, highest);
    const int last = std::clamp(static_cast<int>(center + reach), first, highest);
    const int offset = static_cast<int>(filter.weights.size());
    append_weights((first - center) / stretch, 1 / stretch, last - first + 1, filter.weights);
    const std::span<float> weights = std::span(filter.weights).subspan(offset);
    const double scale = 1 / std::accumulate(weights.begin(), weights.end(), 0.0);
    for (float& weight : weights) weight = static_cast<float>(weight * scale);
    filter.windows.push_back({first, last - first + 1, offset});
  }
  return filter;
}

AxisFilter filter_within(double from, double extent, int input_size, double start, double length,
                         int output_size) {
  constexpr double kRoundingError = 1e-6;
  const int lowest =
      std::clamp(static_cast<int>(from * input_size + kRoundingError), 0, input_size - 1);
  const int highest = std::clamp(static_cast<int>((from + extent) * input_size - kRoundingError),
                                 lowest, input_size - 1);
  return filter_between(lowest, highest, input_size, start, length, output_size);
}

}  // namespace

AxisFilter lanczos_filter(int input_size, double start, double length, int output_size) {
  return filter_between(0, input_size - 1, input_size, start, length, output_size);
}

ResizeFilters lanczos_filters(Size input, const ResizePlan& plan) {
  const auto& [size, source, within] = plan;
  return {
      filter_within(within.left, within.width, input.width, source.left, source.width, size.width),
      filter_within(within.top, within.height, input.height, source.top, source.height,
                    size.height)};
}

}  // namespace tessera
