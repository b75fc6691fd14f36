#pragma once

#include <memory>
#include <span>

#include "tools/fit_archive/examples.h"

namespace tessera::archive::fit {

// The model in real numbers, fitted by gradient descent with Adam.
class Learner {
 public:
  explicit Learner(std::mt19937& random);

  // Takes one step.
  void learn(std::span<const Example> batch, float rate);

  void round_into(Priors& priors) const;

 private:
  using Numbers = Parameters<float>;

  void add_gradient(const Example& example);

  std::unique_ptr<Numbers> weights_ = std::make_unique<Numbers>();
  std::unique_ptr<Numbers> gradient_ = std::make_unique<Numbers>();
  std::unique_ptr<Numbers> momentum_ = std::make_unique<Numbers>();
  std::unique_ptr<Numbers> power_ = std::make_unique<Numbers>();
  int steps_ = 0;
};

}  // namespace tessera::archive::fit
