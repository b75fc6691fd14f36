#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

#include "codec/jpeg/perceptual/chroma_loss.h"
#include "tools/fit_model/model_source.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

constexpr std::array kChromaSteps = {0.0F, 0.25F, 0.5F};

struct ChromaTrial {
  float loss = 0;
  std::array<double, kChromaSteps.size()> saved{};  // by 4:4:4, in percent
};

ChromaTrial try_full_chroma(const Picture& crop, int quality) {
  PerceptualModel model = jpeg::kFittedModel;
  const auto cost = [&](jpeg::Subsampling subsampling) {
    const Bytes stream = encode_with(crop, model, quality, subsampling);
    return 100 * (std::log(stream.size()) + log_distortion(crop, stream));
  };
  const double subsampled = cost(jpeg::Subsampling::k420);
  ChromaTrial trial = {
      jpeg::chroma_loss(crop.pixels, jpeg::choose_recipe(crop.pixels, {}, quality))};
  for (size_t i = 0; i < kChromaSteps.size(); ++i) {
    model.full_chroma_step = kChromaSteps[i];
    trial.saved[i] = subsampled - cost(jpeg::Subsampling::k444);
  }
  return trial;
}

}  // namespace

void choose_chroma(const Pictures& pictures, int rounds, const std::string& out) {
  std::mt19937 random(2);
  std::vector<ChromaTrial> trials;
  for (size_t i = 0; i < rounds * pictures.size(); ++i) {
    const Picture& picture = pictures[i % pictures.size()];
    if (picture.source || picture.pixels.channels() == 1) continue;
    const int quality = static_cast<int>(60 + random() % 37);
    const ChromaTrial& trial =
        trials.emplace_back(try_full_chroma(random_crop(picture, kCrop, random), quality));
    std::cerr << "quality " << quality << ", loss " << trial.loss << ", saved";
    for (const double saved : trial.saved) std::cerr << " " << saved;
    std::cerr << "\n";
  }
  std::ranges::sort(trials, std::greater(), &ChromaTrial::loss);
  PerceptualModel model = jpeg::kFittedModel;
  double most_saved = 0;
  for (size_t i = 0; i < kChromaSteps.size(); ++i) {
    double saved = 0;
    for (const ChromaTrial& trial : trials) {
      saved += trial.saved[i];
      if (saved <= most_saved) continue;
      most_saved = saved;
      model.full_chroma_step = kChromaSteps[i];
      // The loss was measured in the old steps, squared, on two axes.
      model.full_chroma_threshold =
          trial.loss - 4 * (kChromaSteps[i] - jpeg::kFittedModel.full_chroma_step);
    }
  }
  std::ofstream(out) << model_source(model);
}

}  // namespace tessera::fit
