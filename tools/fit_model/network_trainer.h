#pragma once

#include <Eigen/Core>

#include "tools/fit_model/lessons.h"

namespace tessera::fit {

// One channel's masking, in a form that gradient descent can move.
class NetworkTrainer {
 public:
  // Units that have never been trained get a random start.
  NetworkTrainer(const jpeg::ChannelModel& channel, std::mt19937& random);

  using Bands = Eigen::Vector<float, jpeg::kBandCount>;
  using Units = Eigen::Vector<float, jpeg::MaskingNetwork::kUnits>;

  struct Pass {
    Units units;
    Bands losses;  // the block's changes, weighted
  };

  Pass forward(const ChangedBlock& block) const;

  // Adds `slope` times the gradient of the sum of the pass's losses.
  void backward(const ChangedBlock& block, const Pass& pass, float slope);

  // One step of Adam (Kingma and Ba, 2015) down the gradient so far. `decay` shrinks the hidden
  // layer.
  void descend(float rate, float decay);

  // A block's weight in a p-norm falls as its error does, so what the lessons teach overshoots.
  // This writes the point half way from the start.
  void write_to(jpeg::ChannelModel& channel) const;

 private:
  Eigen::VectorXf start_;
  Eigen::VectorXf values_;
  Eigen::VectorXf gradient_;
  Eigen::VectorXf momentum_;
  Eigen::VectorXf energy_;
  int steps_ = 0;
};

}  // namespace tessera::fit
