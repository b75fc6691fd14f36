// Fits the perceptual model, starting from the one that is built in. docs/size.md has the method.

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "tests/support/libjpeg_peer.h"
#include "tools/fit_model/directions.h"
#include "tools/fit_model/model_source.h"
#include "tools/fit_model/samples.h"

namespace tessera::fit {
namespace {

using jpeg::PerceptualModel;
using Pictures = std::vector<Picture>;
using Position = std::vector<double>;  // in units, along each direction

constexpr Size kCrop = {384, 320};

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

// Makes quality N score as libjpeg's N does, at the three qualities that fix a parabola.
void calibrate(const Pictures& pictures, int rounds, const std::string& out) {
  constexpr double kDistortionPerDoubling = 0.45;
  constexpr std::array kQualities = {94, 75, 40};
  PerceptualModel model = jpeg::kFittedModel;
  std::mt19937 random(1);
  for (int round = 0; round < rounds; ++round) {
    std::array<double, 3> x{};
    std::array<double, 3> shift{};
    for (const Picture& picture : pictures) {
      const Picture crop = random_crop(picture, kCrop, random);
      for (size_t i = 0; i < 3; ++i) {
        const int quality = kQualities[i];
        x[i] = std::log2((quality < 50 ? 5000.0 / quality : 200 - 2 * quality) / 50);
        const double gap =
            log_distortion(crop, testing::libjpeg_encode(crop.pixels, {quality})) -
            log_distortion(crop, encode_with(crop, model, quality, jpeg::Subsampling::k420));
        shift[i] += gap / kDistortionPerDoubling / static_cast<double>(pictures.size());
      }
    }
    const double finer = (shift[0] - shift[1]) / x[0];
    const double square = ((shift[2] - shift[1]) / x[2] - finer) / (x[2] - x[0]);
    model.calibration[0] += shift[1];
    model.calibration[1] += finer - square * x[0];
    model.calibration[2] += square;
    std::ofstream(out) << model_source(model);
    std::cerr << "shifted by " << shift[0] << ", " << shift[1] << ", " << shift[2] << "\n";
  }
}

}  // namespace
}  // namespace tessera::fit

int main(int argc, char** argv) try {
  using namespace tessera::fit;
  const std::string mode = argc > 4 ? argv[1] : "";
  if (mode != "search" && mode != "calibrate") {
    std::cerr << "usage: fit_model search STEPS OUT.cpp IMAGE...\n"
                 "       fit_model calibrate ROUNDS OUT.cpp IMAGE...\n";
    return 2;
  }
  Pictures pictures;
  for (int i = 4; i < argc; ++i) pictures.push_back(load_picture(argv[i]));
  (mode == "search" ? search : calibrate)(pictures, std::stoi(argv[2]), argv[3]);
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
