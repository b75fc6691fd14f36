#include <algorithm>
#include <cmath>

#include "tools/fit_model/directions.h"
#include "tools/fit_model/distortion.h"
#include "tools/fit_model/encoding.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

using Position = std::vector<double>;  // in units, along each direction
using DirectionsOf = std::vector<Direction> (*)(PerceptualModel& model);

// The lead over jpegli is narrower by Butteraugli, so the last stages give that more weight.
constexpr double kLateButteraugliShare = 0.85;

struct Task {
  DirectionsOf directions_of;
  Effort effort = Effort::kBalanced;
  const Picture& (Corpus::*picture_at)(size_t turn) const = &Corpus::at_turn;
  double butteraugli_share = kButteraugliShare;
};

PerceptualModel moved(PerceptualModel model, DirectionsOf directions_of, const Position& position) {
  const std::vector<Direction> directions = directions_of(model);
  for (size_t i = 0; i < position.size(); ++i) {
    const auto move = static_cast<float>(position[i]) * directions[i].unit;
    for (float* constant : directions[i].constants)
      *constant += directions[i].scales ? *constant * move : move;
  }
  return model;
}

// In percent of size. Holding the bytes equal keeps a model from winning by a change of quality.
double loss_gap(const Picture& crop, double quality, const std::array<Candidate, 2>& candidates,
                double (*loss)(ImageView original, ImageView decoded)) {
  const size_t bytes = usual_bytes(crop, quality);
  const auto loss_of = [&](const Candidate& candidate) {
    const Bytes stream = encode_to_size(crop, candidate, quality, bytes);
    return std::log(stream.size()) + loss(crop.pixels, decoded(stream));
  };
  return 100 * (loss_of(candidates[0]) - loss_of(candidates[1]));
}

// Butteraugli takes thirty times as long as the score, so it gets a small crop. The score needs a
// large one, because its smallest scale is a sixteenth of the picture.
double combined_gap(const Picture& picture, const std::array<Candidate, 2>& candidates,
                    double butteraugli_share, std::mt19937& random) {
  const double quality = random_quality(random);
  const Picture large = large_crop(picture, random);
  const Picture small = random_crop(picture, {256, 256}, random);
  return std::lerp(loss_gap(large, quality, candidates, score_loss),
                   loss_gap(small, quality, candidates, butteraugli_loss), butteraugli_share);
}

// Simultaneous perturbation (Spall, 1992): each step tries a random move both ways on new crops.
// The result is a running mean, which is far less noisy than the last position.
void search(Run& run, const Task& task, PerceptualModel& model) {
  const auto [directions_of, effort, picture_at, butteraugli_share] = task;
  constexpr double kLargestLesson = 2.5;
  Position position(directions_of(model).size());
  Position mean = position;
  // Every other direction is noise to each one, so many must move slowly.
  const double first_rate = 0.4 / std::sqrt(position.size());
  for (int step = 0; step < run.count; ++step) {
    Position ahead = position;
    Position behind = position;
    for (size_t i = 0; i < position.size(); ++i) {
      const double move = run.random() % 2 == 0 ? 1 : -1;
      ahead[i] += move;
      behind[i] -= move;
    }
    const PerceptualModel first = moved(model, directions_of, ahead);
    const PerceptualModel second = moved(model, directions_of, behind);
    const double slope =
        combined_gap((run.corpus.*picture_at)(step), {{{first, effort}, {second, effort}}},
                     butteraugli_share, run.random) /
        2;
    const double rate = first_rate * (1 - 0.7 * step / run.count);
    for (size_t i = 0; i < position.size(); ++i) {
      position[i] -=
          rate * std::clamp(slope, -kLargestLesson, kLargestLesson) * (ahead[i] - position[i]);
      mean[i] += (position[i] - mean[i]) * 3 / (step + 3);
    }
  }
  model = moved(model, directions_of, mean);
}

}  // namespace

void search_tables(Run run, PerceptualModel& model) { search(run, {table_directions}, model); }

void search_source(Run run, PerceptualModel& model) {
  search(run,
         {.directions_of = source_directions,
          .picture_at = &Corpus::jpeg_at_turn,
          .butteraugli_share = kLateButteraugliShare},
         model);
}

void search_exposure(Run run, PerceptualModel& model) {
  search(run,
         {.directions_of = exposure_directions,
          .effort = Effort::kMax,
          .butteraugli_share = kLateButteraugliShare},
         model);
}

}  // namespace tessera::fit
