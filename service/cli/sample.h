#pragma once

#include <cstddef>

namespace tessera::service {

// The photos that a dry run converts. They are taken at even steps through the tree's bytes, so
// that each kind of photo counts by the space that it takes.
class Sample {
 public:
  // Tells it of a photo beforehand.
  void expect(size_t bytes);

  // Asked of each photo to be converted, in order.
  bool takes(size_t bytes);

  void add_result(size_t input_bytes, size_t output_bytes);
  size_t size() const { return results_; }

  // The bytes of all the results for each byte of their inputs.
  double ratio() const { return weighted_ratios_ / weights_; }

 private:
  size_t step() const;

  size_t expected_ = 0;
  size_t expected_bytes_ = 0;
  size_t passed_bytes_ = 0;
  size_t results_ = 0;
  double weights_ = 0;
  double weighted_ratios_ = 0;
};

}  // namespace tessera::service
