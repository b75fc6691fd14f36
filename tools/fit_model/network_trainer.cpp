#include "tools/fit_model/network_trainer.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "codec/jpeg/perceptual/masking.h"

namespace tessera::fit {
namespace {

using jpeg::kBandCount;
using jpeg::kFeatureCount;
constexpr int kUnits = jpeg::MaskingNetwork::kUnits;

// Where each part starts in a vector of them all, in the order of parts_of.
constexpr int kOutputs = kUnits * kFeatureCount;
constexpr int kThresholds = kOutputs + kBandCount * kUnits;
constexpr int kOffsets = kThresholds + kUnits;
constexpr int kLowMasking = kOffsets + kBandCount;
constexpr int kHighMasking = kLowMasking + kFeatureCount;
constexpr int kValueCount = kHighMasking + kFeatureCount;

std::array<std::span<float>, 6> parts_of(jpeg::ChannelModel& channel) {
  jpeg::MaskingNetwork& network = channel.network;
  return {network.inputs,  network.outputs,     network.thresholds,
          network.offsets, channel.low_masking, channel.high_masking};
}

using Inputs = Eigen::Matrix<float, kUnits, kFeatureCount>;
using Outputs = Eigen::Matrix<float, kBandCount, kUnits>;
using FeatureView = Eigen::Map<const Eigen::Vector<float, kFeatureCount>>;
using BandView = Eigen::Map<const NetworkTrainer::Bands>;

}  // namespace

NetworkTrainer::NetworkTrainer(const jpeg::ChannelModel& channel, std::mt19937& random)
    : values_(kValueCount),
      gradient_(Eigen::VectorXf::Zero(kValueCount)),
      momentum_(gradient_),
      energy_(gradient_) {
  jpeg::ChannelModel start = channel;
  float* next = values_.data();
  for (const std::span<float> part : parts_of(start)) next = std::ranges::copy(part, next).out;
  Eigen::Map<Inputs> inputs(values_.data());
  for (int unit = 0; unit < kUnits; ++unit) {
    if (inputs.row(unit).norm() > 0.02F) continue;
    for (float& weight : inputs.row(unit))
      weight = static_cast<float>(random() % 201) / 600 - 1.0F / 6;
    values_[kThresholds + unit] = 0;
    values_.segment<kBandCount>(kOutputs + unit * kBandCount).setZero();
  }
  start_ = values_;
}

NetworkTrainer::Pass NetworkTrainer::forward(const ChangedBlock& block) const {
  const FeatureView features(block.features.data());
  Pass pass;
  pass.units = (Eigen::Map<const Inputs>(values_.data()).lazyProduct(features) +
                values_.segment<kUnits>(kThresholds))
                   .cwiseMax(0);
  const float low = values_.segment<kFeatureCount>(kLowMasking).dot(features);
  const float high = values_.segment<kFeatureCount>(kHighMasking).dot(features);
  const Bands logs = Eigen::Map<const Outputs>(&values_[kOutputs]).lazyProduct(pass.units) +
                     values_.segment<kBandCount>(kOffsets) + Bands::Constant(low) +
                     (high - low) * BandView(jpeg::kHighMaskingShares.data());
  pass.losses = (logs.array().min(10) * std::numbers::ln2_v<float>).exp() *
                BandView(block.errors.data()).array();
  return pass;
}

void NetworkTrainer::backward(const ChangedBlock& block, const Pass& pass, float slope) {
  const FeatureView features(block.features.data());
  const Bands by_band = slope * pass.losses;
  const Units by_unit =
      (pass.units.array() > 0)
          .select(Eigen::Map<const Outputs>(&values_[kOutputs]).transpose().lazyProduct(by_band),
                  Units::Zero());
  const float by_high = by_band.dot(BandView(jpeg::kHighMaskingShares.data()));
  Eigen::Map<Inputs>(gradient_.data()) += by_unit.lazyProduct(features.transpose());
  Eigen::Map<Outputs>(&gradient_[kOutputs]) += by_band.lazyProduct(pass.units.transpose());
  gradient_.segment<kUnits>(kThresholds) += by_unit;
  gradient_.segment<kBandCount>(kOffsets) += by_band;
  gradient_.segment<kFeatureCount>(kLowMasking) += (by_band.sum() - by_high) * features;
  gradient_.segment<kFeatureCount>(kHighMasking) += by_high * features;
}

void NetworkTrainer::descend(float rate, float decay) {
  momentum_ += (gradient_ - momentum_) * 0.1F;
  energy_ += (gradient_.cwiseAbs2() - energy_) * std::max(0.002F, 1 / static_cast<float>(++steps_));
  Eigen::ArrayXf move = rate * momentum_.array() / (energy_.array() + 1e-12F).sqrt();
  move.segment<kBandCount>(kOffsets) *= 5;  // they have the furthest to go
  values_.head<kThresholds>() *= 1 - rate * decay;
  values_ -= move.matrix();
  gradient_.setZero();
}

void NetworkTrainer::write_to(jpeg::ChannelModel& channel) const {
  const Eigen::VectorXf half_way = (start_ + values_) / 2;
  const float* next = half_way.data();
  for (const std::span<float> part : parts_of(channel)) {
    std::copy_n(next, part.size(), part.begin());
    next += part.size();
  }
}

}  // namespace tessera::fit
