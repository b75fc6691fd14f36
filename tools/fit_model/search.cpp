#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "tests/support/libjpeg_peer.h"
#include "tools/fit_model/directions.h"
#include "tools/fit_model/model_source.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

using Position = std::vector<double>;  // in units, along each direction

PerceptualModel model_at(const Position& position) {
  PerceptualModel model = jpeg::kFittedModel;
  const std::vector<Direction> directions = directions_of(model);
  for (size_t i = 0; i < position.size(); ++i) {
    for (float* constant : directions[i].constants) *constant += position[i] * directions[i].unit;
  }
  return model;
}

// In percent of size. Holding the bytes equal keeps a model from winning by a change of quality.
double loss(const Picture& crop, const Position& position, size_t bytes) {
  const Bytes stream = encode_to_size(crop, model_at(position), bytes);
  return 100 * (std::log(stream.size()) + log_distortion(crop, stream));
}

}  // namespace

// Simultaneous perturbation (Spall, 1992): each step tries a random move both ways on a new crop.
// What is saved is a running mean, which is far less noisy than the last position.
void search(const Pictures& pictures, int steps, const std::string& out) {
  constexpr double kLargestLesson = 2.5;
  PerceptualModel start = jpeg::kFittedModel;
  Position position(directions_of(start).size());
  Position mean = position;
  std::mt19937 random(steps);
  for (int step = 0; step < steps; ++step) {
    const Picture crop = random_crop(pictures[step % pictures.size()], kCrop, random);
    const testing::PeerSettings peer = {.quality = static_cast<int>(45 + random() % 48),
                                        .optimize = true};
    const size_t bytes = testing::libjpeg_encode(crop.pixels, peer).size() * 85 / 100;
    Position ahead = position;
    Position behind = position;
    for (size_t i = 0; i < position.size(); ++i) {
      const double move = random() % 2 == 0 ? 1 : -1;
      ahead[i] += move;
      behind[i] -= move;
    }
    const double slope = (loss(crop, ahead, bytes) - loss(crop, behind, bytes)) / 2;
    const double rate = 0.05 * (1 - 0.8 * step / steps);
    for (size_t i = 0; i < position.size(); ++i) {
      position[i] -=
          rate * std::clamp(slope, -kLargestLesson, kLargestLesson) * (ahead[i] - position[i]);
      mean[i] += (position[i] - mean[i]) * 5 / (step + 5);
    }
    std::ofstream(out) << model_source(model_at(mean));
    std::cerr << "\rstep " << step + 1 << " of " << steps << std::flush;
  }
}

}  // namespace tessera::fit
