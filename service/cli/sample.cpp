#include "service/cli/sample.h"

#include <algorithm>

namespace tessera::service {
namespace {

constexpr size_t kSampleSize = 60;

}  // namespace

void Sample::expect(size_t bytes) {
  ++expected_;
  expected_bytes_ += bytes;
}

bool Sample::takes(size_t bytes) {
  const auto steps_begun = [&] { return (passed_bytes_ + step() - 1) / step(); };
  const size_t before = steps_begun();
  passed_bytes_ += bytes;
  return bytes == 0 || steps_begun() > before;
}

void Sample::add_result(size_t input_bytes, size_t output_bytes) {
  // A photo smaller than a step stands for a step's worth of others.
  const auto weight = static_cast<double>(std::max(input_bytes, step()));
  ++results_;
  weights_ += weight;
  weighted_ratios_ += weight * static_cast<double>(output_bytes) / static_cast<double>(input_bytes);
}

size_t Sample::step() const {
  return expected_ <= kSampleSize ? 1 : std::max<size_t>(expected_bytes_ / kSampleSize, 1);
}

}  // namespace tessera::service
