#include <algorithm>
#include <cmath>
#include <iostream>

#include "codec/jpeg/perceptual/chroma_loss.h"
#include "tools/fit_model/distortion.h"
#include "tools/fit_model/encoding.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

constexpr std::array kChromaSteps = {0.25F, 0.5F};

struct ChromaTrial {
  float loss = 0;
  std::array<double, kChromaSteps.size()> saved{};  // by 4:4:4, in percent
};

ChromaTrial try_full_chroma(const Picture& crop, PerceptualModel model, double quality) {
  const size_t bytes = encode_with(crop, {model}, quality).size();
  const auto cost = [&](Subsampling subsampling) {
    const Bytes stream =
        encode_to_size(crop, {.model = model, .subsampling = subsampling}, quality, bytes);
    return 100 * (std::log(stream.size()) + combined_loss(crop.pixels, decoded(stream)));
  };
  const double subsampled = cost(Subsampling::k420);
  jpeg::Recipe recipe = jpeg::choose_recipe(crop.pixels, {}, quality);
  recipe.model = &model;
  ChromaTrial trial = {jpeg::chroma_loss(crop.pixels, recipe)};
  for (size_t i = 0; i < kChromaSteps.size(); ++i) {
    model.full_chroma_step = kChromaSteps[i];
    trial.saved[i] = subsampled - cost(Subsampling::k444);
  }
  return trial;
}

}  // namespace

void choose_chroma(Run run, PerceptualModel& model) {
  std::vector<ChromaTrial> trials;
  for (int turn = 0; turn < run.count; ++turn) {
    const Picture& picture = run.corpus.at_turn(turn);
    if (picture.source) continue;
    const double quality = 65 + static_cast<double>(run.random() % 32);
    trials.push_back(try_full_chroma(random_crop(picture, {384, 320}, run.random), model, quality));
  }
  std::ranges::sort(trials, std::greater(), &ChromaTrial::loss);
  for (const ChromaTrial& trial : trials) {
    std::cerr << "At a loss of " << trial.loss << ", 4:4:4 saves";
    for (const double saved : trial.saved) std::cerr << " " << saved << "%";
    std::cerr << "\n";
  }
  const float old_step = model.full_chroma_step;
  double most_saved = 0;
  for (size_t i = 0; i < kChromaSteps.size(); ++i) {
    double saved = 0;
    for (const ChromaTrial& trial : trials) {
      saved += trial.saved[i];
      if (saved <= most_saved) continue;
      most_saved = saved;
      model.full_chroma_step = kChromaSteps[i];
      // The loss was measured in the old steps, squared, on two axes.
      model.full_chroma_threshold = trial.loss - 4 * (kChromaSteps[i] - old_step);
    }
  }
}

}  // namespace tessera::fit
