#include "tools/fit_model/lessons.h"

#include <algorithm>
#include <cmath>

#include "codec/jpeg/perceptual/block_probe.h"
#include "tools/fit_model/distortion.h"
#include "tools/fit_model/encoding.h"

namespace tessera::fit {
namespace {

using jpeg::kLanes;
using jpeg::PerBand;

constexpr int kMcuSide = 16;
constexpr int kLumaBlocks = 4;
constexpr int kMcuBlocks = 6;

// Chroma's errors are seen from further away, so its cells are larger.
constexpr int cell_side(int component) { return LossMap::kCell * (component == 0 ? 1 : 2); }
constexpr int component_of(int block) { return std::max(0, block - kLumaBlocks + 1); }

// Which way each band of each cell is disturbed: -1 or 1.
class Disturbance {
 public:
  Disturbance(Size size, std::mt19937& random) : size_(size) {
    for (int c = 0; c < 3; ++c) {
      signs_[c].resize(size.pixels() / cell_side(c) / cell_side(c));
      for (PerBand& signs : signs_[c]) {
        for (float& sign : signs) sign = random() % 2 == 0 ? 1 : -1;
      }
    }
  }

  size_t cell_of(int component, size_t mcu) const {
    const size_t across = size_.width / kMcuSide;
    const size_t mcus = cell_side(component) / kMcuSide;
    return mcu / across / mcus * (across / mcus) + mcu % across / mcus;
  }

  const PerBand& signs(int component, size_t mcu) const {
    return signs_[component][cell_of(component, mcu)];
  }

 private:
  Size size_;
  std::array<std::vector<PerBand>, 3> signs_;
};

// Disturbs an encoding, and records each block's features and errors.
class Recorder : public jpeg::BlockProbe {
 public:
  Recorder(Size size, const Disturbance& disturbance, float luma_way, float chroma_way)
      : blocks(size.pixels() / kMcuSide / kMcuSide * kMcuBlocks),
        mcus_across_(size.width / kMcuSide),
        disturbance_(disturbance),
        ways_{luma_way, chroma_way, chroma_way} {}

  void before_choosing(jpeg::ChunkPosition chunk, int block, const jpeg::Features& features,
                       jpeg::BlockWeights& weights) override {
    const int c = component_of(block);
    const float reach = ways_[c] * (c == 0 ? 0.8F : 1.2F);
    for_each_mcu(chunk, [&](int lane, size_t mcu) {
      ChangedBlock& record = blocks[mcu * kMcuBlocks + block];
      record.component = c;
      for (int i = 0; i < jpeg::kFeatureCount; ++i) record.features[i] = features[i][lane];
      const PerBand& signs = disturbance_.signs(c, mcu);
      weights.low[lane] *= std::exp2(1.5F * reach * signs[jpeg::kLowBand]);
      weights.middle[lane] *= std::exp2(reach * signs[jpeg::kMiddleBand]);
      weights.high[lane] *= std::exp2(reach * signs[jpeg::kHighBand]);
    });
  }

  void after_choosing(jpeg::ChunkPosition chunk, int block, const jpeg::ComponentSteps& steps,
                      const jpeg::SpectrumTile& aims, jpeg::LevelTile& levels) override {
    const int c = component_of(block);
    const jpeg::TrellisTables& tables = steps.trellis;
    for_each_mcu(chunk, [&](int lane, size_t mcu) {
      const auto error_at = [&](int k) {
        return aims[k][lane] * tables.reciprocal_steps[k] - static_cast<float>(levels[k][lane]);
      };
      const auto squared_error = [&](int k) {
        const float error = error_at(k) * steps.reciprocal_ideal[k] / tables.reciprocal_steps[k];
        return error * error;
      };
      // DC's weight moves few levels, so near misses are simply rounded the wrong way.
      const float miss = error_at(0);
      const bool spoils = ways_[c] * disturbance_.signs(c, mcu)[jpeg::kDcBand] < 0;
      if (spoils && std::abs(miss) > 0.3F && std::abs(miss) < 0.5F)
        levels[0][lane] += miss > 0 ? 1 : -1;

      PerBand& errors = blocks[mcu * kMcuBlocks + block].errors;
      errors = {squared_error(0), 0, 0, 0};
      for (int k = 1; k < 64; ++k) {
        const float error = squared_error(k);
        errors[jpeg::kLowBand] += error * (1 - tables.middle_share[k] - tables.high_share[k]);
        errors[jpeg::kMiddleBand] += error * tables.middle_share[k];
        errors[jpeg::kHighBand] += error * tables.high_share[k];
      }
    });
  }

  std::vector<ChangedBlock> blocks;

 private:
  template <typename Visit>
  void for_each_mcu(jpeg::ChunkPosition chunk, const Visit& visit) const {
    const int first = chunk.column * kLanes;
    for (int lane = 0; lane < std::min(kLanes, mcus_across_ - first); ++lane) {
      visit(lane, static_cast<size_t>(chunk.row) * mcus_across_ + first + lane);
    }
  }

  int mcus_across_;
  const Disturbance& disturbance_;
  std::array<float, 3> ways_;
};

struct Outcome {
  std::vector<ChangedBlock> blocks;
  LossMap losses;
};

std::vector<Lesson> lessons_between(const Outcome& first, const Outcome& second,
                                    const Disturbance& disturbance, bool chroma) {
  const Plane losses = first.losses.excess_over(second.losses);
  const int merged = cell_side(chroma ? 1 : 0) / LossMap::kCell;
  std::vector<Lesson> lessons;
  for (int y = 0; y < losses.rows(); y += merged) {
    for (int x = 0; x < losses.cols(); x += merged) {
      lessons.push_back({{}, losses.block(y, x, merged, merged).sum()});
    }
  }
  for (size_t i = 0; i < first.blocks.size(); ++i) {
    ChangedBlock block = first.blocks[i];
    if ((block.component > 0) != chroma || block.errors == second.blocks[i].errors) continue;
    for (int band = 0; band < jpeg::kBandCount; ++band)
      block.errors[band] -= second.blocks[i].errors[band];
    lessons[disturbance.cell_of(block.component, i / kMcuBlocks)].blocks.push_back(block);
  }
  std::erase_if(lessons, [](const Lesson& lesson) { return lesson.blocks.empty(); });
  return lessons;
}

}  // namespace

CropLessons draw_lessons(const Picture& crop, const jpeg::PerceptualModel& model, double quality,
                         std::mt19937& random) {
  const Disturbance disturbance(crop.pixels.size(), random);
  const auto outcome = [&](float luma_way, float chroma_way) {
    Recorder recorder(crop.pixels.size(), disturbance, luma_way, chroma_way);
    const Bytes stream = encode_with(crop, {.model = model, .probe = &recorder}, quality);
    return Outcome{std::move(recorder.blocks), {crop.pixels, decoded(stream)}};
  };
  const Outcome shared = outcome(1, 1);
  return {lessons_between(shared, outcome(-1, 1), disturbance, false),
          lessons_between(shared, outcome(1, -1), disturbance, true)};
}

}  // namespace tessera::fit
