#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "tests/support/libjpeg_peer.h"
#include "tools/fit_model/model_source.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

// By how much each term of the calibration moves this crop's coarseness, judged from the bytes.
Eigen::Vector4d term_effects(const Picture& crop, const PerceptualModel& model, int quality) {
  constexpr float kNudge = 0.15F;
  const auto log_bytes = [&](int term, float nudge) {
    PerceptualModel nudged = model;
    nudged.calibration[term] += nudge;
    return std::log(encode_with(crop, nudged, quality, jpeg::Subsampling::k420).size());
  };
  Eigen::Vector4d effects;
  for (int term = 0; term < 4; ++term) {
    effects[term] = log_bytes(term, -kNudge) - log_bytes(term, kNudge);
  }
  // Next to a source's own steps, size can stand still.
  return effects[0] > 0.05 ? Eigen::Vector4d(effects / effects[0]) : Eigen::Vector4d::Zero();
}

}  // namespace

// Least squares on the gap to libjpeg's distortion at the same quality.
void calibrate(const Pictures& pictures, int rounds, const std::string& out) {
  constexpr double kDistortionPerDoubling = 0.45;
  PerceptualModel model = jpeg::kFittedModel;
  std::mt19937 random(1);
  for (int round = 0; round < rounds; ++round) {
    Eigen::Matrix4d products = Eigen::Matrix4d::Identity();
    Eigen::Vector4d pull = Eigen::Vector4d::Zero();
    for (const Picture& picture : pictures) {
      for (const int quality : {40, 65, 80, 93}) {
        const Picture crop = random_crop(picture, kCrop, random);
        const double gap =
            log_distortion(crop, testing::libjpeg_encode(crop.pixels, {quality})) -
            log_distortion(crop, encode_with(crop, model, quality, jpeg::Subsampling::k420));
        const Eigen::Vector4d effects = term_effects(crop, model, quality);
        products += effects * effects.transpose();
        // The limit is for a quality that happens to repeat a source's tables.
        pull += effects * std::clamp(gap / kDistortionPerDoubling, -1.0, 1.0);
      }
    }
    const Eigen::Vector4d move = products.llt().solve(pull);
    for (int term = 0; term < 4; ++term) model.calibration[term] += static_cast<float>(move[term]);
    std::ofstream(out) << model_source(model);
    std::cerr << "moved by " << move.transpose() << "\n";
  }
}

}  // namespace tessera::fit
