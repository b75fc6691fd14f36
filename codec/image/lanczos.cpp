#include "codec/image/lanczos.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>

namespace tessera {
namespace {

constexpr int kLobes = 3;

double lanczos(double x) {
  const double angle = std::numbers::pi * x;
  if (std::abs(angle) < 1e-6) return 1;
  // sin(3a) = 3 sin(a) - 4 sin(a)^3 saves the second sine.
  const double sine = std::sin(angle / kLobes);
  return kLobes * sine * sine * (3 - 4 * sine * sine) / (angle * angle);
}

}  // namespace

AxisFilter lanczos_filter(int input_size, double start, double length, int output_size) {
  const double step = length * input_size / output_size;
  const double stretch = std::max(step, 1.0);
  const double reach = kLobes * stretch;
  AxisFilter filter;
  filter.windows.reserve(output_size);
  filter.weights.reserve(static_cast<size_t>(2 * reach + 1) * output_size);
  for (int out = 0; out < output_size; ++out) {
    const double center = start * input_size + (out + 0.5) * step - 0.5;
    const int first = std::clamp(static_cast<int>(std::ceil(center - reach)), 0, input_size - 1);
    const int last = std::clamp(static_cast<int>(center + reach), first, input_size - 1);
    const int offset = static_cast<int>(filter.weights.size());
    for (int in = first; in <= last; ++in) {
      filter.weights.push_back(static_cast<float>(lanczos((in - center) / stretch)));
    }
    const std::span<float> weights = std::span(filter.weights).subspan(offset);
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (float& weight : weights) weight = static_cast<float>(weight / sum);
    filter.windows.push_back({first, last - first + 1, offset});
  }
  return filter;
}

}  // namespace tessera
