#include "tools/fit_model/score_maps.h"

#include <cmath>

#include "codec/metrics/score_constants.h"

namespace tessera::fit {
namespace {

using Planes = std::array<Plane, 3>;

Planes linear_light(ImageView image) {
  Planes planes;
  for (int c = 0; c < 3; ++c) {
    planes[c].resize(image.height, image.width);
    for (Eigen::Index i = 0; i < planes[c].size(); ++i) {
      planes[c](i) = metrics::linear_light_table()[image.data[3 * i + c]];
    }
  }
  return planes;
}

void halve(Planes& planes) {
  for (Plane& plane : planes) {
    Plane half(plane.rows() / 2, plane.cols() / 2);
    for (Eigen::Index y = 0; y < half.rows(); ++y) {
      for (Eigen::Index x = 0; x < half.cols(); ++x) {
        half(y, x) = plane.block<2, 2>(2 * y, 2 * x).sum() / 4;
      }
    }
    plane = std::move(half);
  }
}

Plane opponent(const Planes& rgb, metrics::Opponent name) {
  const auto cone = [&](int row) -> Plane {
    const float* mix = metrics::kCones[row];
    const Plane mixed = mix[0] * rgb[0] + mix[1] * rgb[1] + mix[2] * rgb[2] + metrics::kConeBias;
    return (mixed.log() / 3).exp() - metrics::kRootOfConeBias;
  };
  if (name == metrics::kX) return 7 * (cone(0) - cone(1)) + 0.42F;
  const Plane mean = (cone(0) + cone(1)) / 2;
  if (name == metrics::kY) return mean + 0.01F;
  return cone(2) - mean + 0.55F;
}

Plane blurred(const Plane& plane) {
  const Eigen::Index width = plane.cols();
  Plane result(plane.rows(), width);
  Plane row(1, width + metrics::kBlurTaps - 1);
  for (Eigen::Index y = 0; y < plane.rows(); ++y) {
    row.setZero();
    for (int i = 0; i < metrics::kBlurTaps; ++i) {
      const Eigen::Index from = y + i - metrics::kBlurReach;
      if (from < 0 || from >= plane.rows()) continue;
      row.row(0).segment(metrics::kBlurReach, width) += metrics::kTaps[i] * plane.row(from);
    }
    result.row(y).setZero();
    for (int i = 0; i < metrics::kBlurTaps; ++i) {
      result.row(y) += metrics::kTaps[i] * row.row(0).segment(i, width);
    }
  }
  return result;
}

// Structure, ringing and blur.
Planes error_maps(const Plane& a, const Plane& c) {
  const Plane mean_a = blurred(a);
  const Plane mean_c = blurred(c);
  const Plane shift = (mean_a - mean_c).square();
  const Plane noise = blurred((a - c).square()) - shift;
  const Plane variances = blurred(a.square() + c.square()) - mean_a.square() - mean_c.square();
  const Plane structure = 1 - (1 - shift) * (1 - noise / (variances + metrics::kLeastVariance));
  const Plane edge = (1 + (c - mean_c).abs()) / (1 + (a - mean_a).abs()) - 1;
  return {structure.max(0), edge.max(0), (-edge).max(0)};
}

}  // namespace

void for_each_score_map(ImageView original, ImageView decoded,
                        const std::function<void(const ScoreMap& map)>& visit) {
  Planes a = linear_light(original);
  Planes c = linear_light(decoded);
  for (int scale = 0; scale < metrics::kScoreScales; ++scale, halve(a), halve(c)) {
    for (const metrics::PlaneWeights& weights : metrics::kScoreWeights) {
      if (weights.scale != scale) continue;
      Planes maps = error_maps(opponent(a, weights.plane), opponent(c, weights.plane));
      for (int map = 0; map < metrics::kErrorMaps; ++map) {
        visit({scale, weights.of_mean[map], weights.of_fourth_norm[map], std::move(maps[map])});
      }
    }
  }
}

}  // namespace tessera::fit
