#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <iostream>

#include "tests/support/libjpeg_peer.h"
#include "tools/fit_model/distortion.h"
#include "tools/fit_model/encoding.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

// By how much each term of the calibration moves this crop's coarseness, judged from the bytes.
Eigen::Vector4d term_effects(const Picture& crop, const PerceptualModel& model, int quality) {
  constexpr float kNudge = 0.15F;
  const auto log_bytes = [&](int term, float nudge) {
    PerceptualModel nudged = model;
    nudged.calibration[term] += nudge;
    return std::log(encode_with(crop, {nudged}, quality).size());
  };
  Eigen::Vector4d effects;
  for (int term = 0; term < 4; ++term) {
    effects[term] = log_bytes(term, -kNudge) - log_bytes(term, kNudge);
  }
  // Next to a source's own steps, size can stand still.
  return effects[0] > 0.05 ? Eigen::Vector4d(effects / effects[0]) : Eigen::Vector4d::Zero();
}

}  // namespace

// Least squares on the gap to libjpeg's loss at the same quality.
void calibrate(Run run, PerceptualModel& model) {
  constexpr double kLossPerDoubling = 0.55;
  constexpr std::array kQualities = {30, 50, 65, 75, 82, 88, 93};
  Eigen::Matrix4d products = Eigen::Matrix4d::Identity();
  Eigen::Vector4d pull = Eigen::Vector4d::Zero();
  for (int turn = 0; turn < run.count; ++turn) {
    const int quality = kQualities[run.random() % kQualities.size()];
    const Picture crop = random_crop(run.corpus.at_turn(turn), {512, 384}, run.random);
    const auto loss_of = [&](const Bytes& stream) {
      return combined_loss(crop.pixels, decoded(stream));
    };
    const double gap = loss_of(testing::libjpeg_encode(crop.pixels, {quality})) -
                       loss_of(encode_with(crop, {model}, quality));
    const Eigen::Vector4d effects = term_effects(crop, model, quality);
    products += effects * effects.transpose();
    // The limit is for a quality that happens to repeat a source's tables.
    pull += effects * std::clamp(gap / kLossPerDoubling, -1.0, 1.0);
  }
  const Eigen::Vector4d move = products.llt().solve(pull);
  for (int term = 0; term < 4; ++term) model.calibration[term] += static_cast<float>(move[term]);
  std::cerr << "The calibration moved by " << move.transpose() << "\n";
}

}  // namespace tessera::fit
