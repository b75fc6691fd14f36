#include <algorithm>
#include <cmath>

#include "codec/jpeg/perceptual/block_probe.h"
#include "tools/fit_model/encoding.h"
#include "tools/fit_model/network_trainer.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {
namespace {

using Trainers = std::array<NetworkTrainer, 3>;

struct Exercise {
  const Lesson* lesson = nullptr;
  float loss = 0;   // on the networks' scale
  float noise = 0;  // the usual size of an error in predicting it
};

// The passes of one lesson's blocks.
class Prediction {
 public:
  Prediction(const Trainers& trainers, const Lesson& lesson) {
    passes.reserve(lesson.blocks.size());
    for (const ChangedBlock& block : lesson.blocks) {
      const auto& pass = passes.emplace_back(trainers[block.component].forward(block));
      loss += pass.losses.sum();
      variance += pass.losses.squaredNorm();
    }
    variance += 0.1F * loss * loss;
  }

  std::vector<NetworkTrainer::Pass> passes;
  float loss = 0;
  float variance = 0;
};

// Sets each exercise's noise, and returns the scale on which its losses fit the networks best.
double add_exercises(const Trainers& trainers, const std::vector<Lesson>& lessons,
                     std::vector<Exercise>& exercises) {
  std::vector<Prediction> predictions;
  predictions.reserve(lessons.size());
  float spill = 0;  // of neighbouring cells' losses into each
  for (const Lesson& lesson : lessons) {
    spill += 0.3F * predictions.emplace_back(trainers, lesson).variance /
             static_cast<float>(lessons.size());
  }
  double products = 0;
  double squares = 1e-9;
  for (size_t i = 0; i < lessons.size(); ++i) {
    const float variance = predictions[i].variance + spill;
    exercises.push_back({&lessons[i], lessons[i].loss, std::sqrt(variance)});
    products += predictions[i].loss * lessons[i].loss / variance;
    squares += predictions[i].loss * predictions[i].loss / variance;
  }
  return products / squares;
}

// Only the ratios of weights within a picture matter, so each crop's losses have a scale of their
// own.
std::vector<Exercise> exercises_of(const Trainers& trainers, std::span<const CropLessons> crops) {
  std::vector<Exercise> all;
  for (const CropLessons& crop : crops) {
    std::vector<Exercise> own;
    const double scale = add_exercises(trainers, crop.luma, own);
    if (scale <= 0) continue;
    add_exercises(trainers, crop.chroma, own);
    for (Exercise& exercise : own) exercise.loss /= static_cast<float>(scale);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

// In units of the noise. The limit keeps a few wild cells from steering.
float miss_of(const Prediction& prediction, const Exercise& exercise) {
  return std::clamp((prediction.loss - exercise.loss) / exercise.noise, -4.0F, 4.0F);
}

void train(std::span<const CropLessons> crops, std::mt19937& random, Trainers& trainers) {
  constexpr int kEpochs = 12;
  constexpr size_t kBatch = 96;
  for (int epoch = 0; epoch < kEpochs; ++epoch) {
    std::vector<Exercise> exercises = exercises_of(trainers, crops);
    std::ranges::shuffle(exercises, random);
    const float rate = 0.005F * std::pow(1 - static_cast<float>(epoch) / kEpochs, 1.5F);
    for (size_t i = 0; i < exercises.size(); ++i) {
      const Lesson& lesson = *exercises[i].lesson;
      const Prediction prediction(trainers, lesson);
      const float slope = miss_of(prediction, exercises[i]) / exercises[i].noise;
      for (size_t b = 0; b < lesson.blocks.size(); ++b) {
        trainers[lesson.blocks[b].component].backward(lesson.blocks[b], prediction.passes[b],
                                                      slope);
      }
      if ((i + 1) % kBatch != 0) continue;
      // Chroma has fewer lessons to go on.
      for (int c = 0; c < 3; ++c) trainers[c].descend(rate, c == 0 ? 0.02F : 0.08F);
    }
  }
}

class WeightSurvey : public jpeg::BlockProbe {
 public:
  WeightSurvey(const PerceptualModel& model, int width) : model_(model), mcus_across_(width / 16) {}

  void before_choosing(jpeg::ChunkPosition chunk, int block, const jpeg::Features& features,
                       jpeg::BlockWeights&) override {
    const int c = std::max(0, block - 3);
    jpeg::Lanes<float> errors = features[jpeg::kFullness];
    for (float& error : errors) error = std::exp2(error + 2) - 0.25F;
    totals[c].add(features, errors, model_.channels[c],
                  std::min(jpeg::kLanes, mcus_across_ - chunk.column * jpeg::kLanes));
  }

  void after_choosing(jpeg::ChunkPosition, int, const jpeg::ComponentSteps&,
                      const jpeg::SpectrumTile&, jpeg::LevelTile&) override {}

  std::array<jpeg::MaskingTotals, 3> totals;

 private:
  const PerceptualModel& model_;
  int mcus_across_;
};

// The networks say how blocks and pictures differ. What a band weighs in an ordinary picture is
// left to the steps and worths, which the search fits against the metrics themselves.
void centre_weights(Run& run, PerceptualModel& model) {
  constexpr int kCrops = 240;
  const PerceptualModel trained = model;
  for (int turn = 0; turn < kCrops; ++turn) {
    const Picture crop = large_crop(run.corpus.at_turn(turn), run.random);
    WeightSurvey survey(trained, crop.pixels.width());
    encode_with(crop, {.model = trained, .probe = &survey}, random_quality(run.random));
    for (int i = 0; i < 3 * jpeg::kBandCount; ++i) {
      const int c = i / jpeg::kBandCount;
      const auto band = static_cast<jpeg::Band>(i % jpeg::kBandCount);
      model.channels[c].network.offsets[band] -= survey.totals[c].log_weight(band) / kCrops;
    }
  }
}

}  // namespace

void train_masking(Run run, PerceptualModel& model) {
  std::vector<CropLessons> crops;
  for (int turn = 0; turn < run.count; ++turn) {
    const Picture crop = large_crop(run.corpus.at_turn(turn), run.random);
    const double quality = random_quality(run.random);
    crops.push_back(draw_lessons(crop, model, quality, run.random));
  }
  Trainers trainers = {NetworkTrainer(model.channels[0], run.random),
                       NetworkTrainer(model.channels[1], run.random),
                       NetworkTrainer(model.channels[2], run.random)};
  train(crops, run.random, trainers);
  for (int c = 0; c < 3; ++c) trainers[c].write_to(model.channels[c]);
  centre_weights(run, model);
}

}  // namespace tessera::fit
