#include "tools/fit_model/distortion.h"

#include <cmath>

#include "codec/metrics/score.h"
#include "tools/fit_model/score_maps.h"

namespace tessera::fit {
namespace {

using Norms = std::vector<LossMap::Norm>;

// How many percent of bytes buy one percent of Butteraugli's distance, and of 100 less the score.
constexpr double kBytesPerButteraugli = 1.35;
constexpr double kBytesPerScore = 1.3;

// 100 less the score is close to this power of its weighted sum.
constexpr double kScoreExponent = 0.62;

Plane cell_sums(const Plane& values, int cell) {
  Plane sums(values.rows() / cell, values.cols() / cell);
  for (Eigen::Index y = 0; y < sums.rows(); ++y) {
    for (Eigen::Index x = 0; x < sums.cols(); ++x) {
      sums(y, x) = values.block(y * cell, x * cell, cell, cell).sum();
    }
  }
  return sums / static_cast<float>(values.size());
}

// libjxl's "3-norm" is the mean of the norms of powers 3, 6 and 12.
Norms butteraugli_norms(ImageView original, ImageView decoded) {
  Plane powers = butteraugli_map(original, decoded).max(0.01F).cube();
  Norms norms;
  for (const int power : {3, 6, 12}) {
    norms.push_back({1.0 / 3, power, cell_sums(powers, LossMap::kCell)});
    powers = powers.square();
  }
  return norms;
}

Norms score_norms(ImageView original, ImageView decoded) {
  Norms norms;
  for_each_score_map(original, decoded, [&](const ScoreMap& map) {
    const int cell = LossMap::kCell >> map.scale;
    if (map.of_mean > 0) norms.push_back({map.of_mean, 1, cell_sums(map.errors, cell)});
    if (map.of_fourth_norm > 0) {
      norms.push_back({map.of_fourth_norm, 4, cell_sums(map.errors.square().square(), cell)});
    }
  });
  return norms;
}

double total_of(const Norms& norms) {
  double total = 0;
  for (const LossMap::Norm& norm : norms) {
    total += norm.weight * std::pow(norm.cells.sum(), 1.0 / norm.power);
  }
  return total;
}

// To first order, what each cell adds to the log of the first total over the second.
Plane log_ratio_by_cell(const Norms& first, const Norms& second) {
  const double total = (total_of(first) + total_of(second)) / 2;
  Plane ratios = Plane::Zero(first[0].cells.rows(), first[0].cells.cols());
  for (size_t i = 0; i < first.size(); ++i) {
    const double mean = (first[i].cells.sum() + second[i].cells.sum()) / 2 + 1e-20;
    const double slope = std::pow(mean, 1.0 / first[i].power) / (first[i].power * mean);
    ratios +=
        (first[i].cells - second[i].cells) * static_cast<float>(first[i].weight * slope / total);
  }
  return ratios;
}

}  // namespace

double butteraugli_loss(ImageView original, ImageView decoded) {
  return kBytesPerButteraugli *
         std::log(std::max(total_of(butteraugli_norms(original, decoded)), 0.1));
}

double score_loss(ImageView original, ImageView decoded) {
  const double score = metrics::measure_score(original, decoded, Executor());
  return kBytesPerScore * std::log(std::max(100 - score, 3.0));
}

double combined_loss(ImageView original, ImageView decoded) {
  return std::lerp(score_loss(original, decoded), butteraugli_loss(original, decoded),
                   kButteraugliShare);
}

LossMap::LossMap(ImageView original, ImageView decoded)
    : butteraugli_(butteraugli_norms(original, decoded)), score_(score_norms(original, decoded)) {}

Plane LossMap::excess_over(const LossMap& other) const {
  const auto of_butteraugli = static_cast<float>(kButteraugliShare * kBytesPerButteraugli);
  const auto of_score =
      static_cast<float>((1 - kButteraugliShare) * kBytesPerScore * kScoreExponent);
  return log_ratio_by_cell(butteraugli_, other.butteraugli_) * of_butteraugli +
         log_ratio_by_cell(score_, other.score_) * of_score;
}

}  // namespace tessera::fit
