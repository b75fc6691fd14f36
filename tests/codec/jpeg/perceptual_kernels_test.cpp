#include <cmath>
#include <numeric>
#include <random>

#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/lightness.h"
#include "codec/jpeg/encoder/load_samples.h"
#include "codec/jpeg/encoder/texture.h"
#include "codec/jpeg/perceptual/trellis.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/simd_targets.h"

namespace tessera::jpeg {
namespace {

constexpr Lightness kTestLightness = {0.25F, 0.1F, 10};

SampleTile uniform_tile(float reach, std::mt19937& random) {
  std::uniform_real_distribution<float> value(-reach, reach);
  return tile_of<float>([&] { return value(random); });
}

double plain_lightness(double red, double green, double blue) {
  const auto term = [](double channel) { return std::pow(channel + kTestLightness.pedestal, 2); };
  return std::sqrt(0.25 * term(red) + 0.65 * term(green) + 0.1 * term(blue)) - 10 - 128;
}

TEST(PerceptualKernels, RestoreSamplesUndoesTheDct) {
  std::mt19937 random(11);
  const auto samples = tile_of<float>([&] { return static_cast<float>(random() % 300) - 150; });
  for_each_simd_target([&] {
    SampleTile tile;
    forward_dct(samples, tile);
    restore_samples(tile, tile);
    for (int i = 0; i < 64 * kLanes; ++i) {
      ASSERT_EQ(tile[i % 64][i / 64], std::clamp(samples[i % 64][i / 64], -128.0F, 127.0F));
    }
  });
}

TEST(PerceptualKernels, TextureAndRoundingError) {
  std::mt19937 random(12);
  const SampleTile tile = uniform_tile(100, random);
  PerPosition reciprocals{};
  for (int k = 0; k < 64; ++k) reciprocals[k] = 1.0F / static_cast<float>(60 + k);
  for_each_simd_target([&] {
    const Texture texture = measure_texture(tile);
    const Lanes<float> errors = rounding_error(tile, reciprocals);
    for (int lane = 0; lane < kLanes; ++lane) {
      std::array<double, 4> means{};
      std::array<double, 4> variances{};
      double error = 0;
      const auto quarter = [](int i) { return i / 32 * 2 + i % 8 / 4; };
      for (int i = 0; i < 64; ++i) means[quarter(i)] += tile[i][lane] / 16;
      for (int i = 0; i < 64; ++i) {
        variances[quarter(i)] += std::pow(tile[i][lane] - means[quarter(i)], 2) / 16;
        if (i > 0) error += std::min(0.25, std::pow(tile[i][lane] * reciprocals[i], 2));
      }
      EXPECT_NEAR(texture.mean[lane], std::reduce(means.begin(), means.end()) / 4, 1e-3);
      EXPECT_NEAR(texture.mean_variance[lane], std::reduce(variances.begin(), variances.end()) / 4,
                  0.01);
      EXPECT_NEAR(texture.least_variance[lane], std::ranges::min(variances), 0.01);
      EXPECT_NEAR(errors[lane], error, 1e-4);
    }
  });
}

TEST(PerceptualKernels, LoadSamplesGivesLightness) {
  const Image image = noise_image({256, 16}, 3);
  for (const Subsampling subsampling : {Subsampling::k444, Subsampling::k420}) {
    const Frame frame(image.size(), 3, subsampling);
    for_each_simd_target([&] {
      std::array<SampleTile, kMaxTiles> tiles;
      load_samples(image, frame, {}, &kTestLightness, tiles.data());
      for (int i = 0; i < 64 * kLanes; ++i) {
        const uint8_t* pixel = image.row(i % 64 / 8) + 3 * (i / 64 * frame.mcu_size.width + i % 8);
        ASSERT_NEAR(tiles[0][i % 64][i / 64], plain_lightness(pixel[0], pixel[1], pixel[2]), 1e-3);
      }
    });
  }
}

// The triangle filter, going on at half the slope past the block's edge.
template <typename Sample>
double plain_upsampled(const Sample& sample, int index, int factor) {
  if (factor == 1) return sample(index);
  const int near = index / 2;
  const int far = index % 2 == 0 ? near - 1 : near + 1;
  const double beyond =
      far < 0 || far > 7 ? 1.5 * sample(near) - 0.5 * sample(2 * near - far) : sample(far);
  return 0.75 * sample(near) + 0.25 * beyond;
}

TEST(PerceptualKernels, SolvedLumaGivesTheLightnessBack) {
  std::mt19937 random(13);
  const DecodedChroma chroma = {uniform_tile(50, random), uniform_tile(50, random)};
  std::array<SampleTile, kMaxLumaTiles> wanted;
  std::ranges::generate(wanted, [&] { return uniform_tile(50, random); });
  wanted[0][9][0] = 127;
  wanted[0][9][1] = -128;
  for (const Size blocks : {Size{1, 1}, {2, 1}, {2, 2}}) {
    for_each_simd_target([&] {
      auto tiles = wanted;
      solve_luma(kTestLightness, chroma, blocks, 3, tiles.data());
      EXPECT_EQ(tiles[0][9][0], 130);
      EXPECT_EQ(tiles[0][9][1], -131);
      for (int lane = 2; lane < kLanes; ++lane) {
        for (size_t i = 0; i < 64 * blocks.pixels(); ++i) {
          const int x = static_cast<int>(i / 64 % blocks.width * 8 + i % 8);
          const int y = static_cast<int>(i / 64 / blocks.width * 8 + i % 64 / 8);
          const auto at = [&](const SampleTile& tile) {
            const auto row = [&](int v) {
              return plain_upsampled([&](int u) { return tile[8 * v + u][lane]; }, x, blocks.width);
            };
            return plain_upsampled(row, y, blocks.height);
          };
          const double luma = tiles[i / 64][i % 64][lane] + 128;
          const double cb = at(chroma.cb);
          const double cr = at(chroma.cr);
          ASSERT_NEAR(plain_lightness(luma + 1.402 * cr, luma - 0.344136 * cb - 0.714136 * cr,
                                      luma + 1.772 * cb),
                      wanted[i / 64][i % 64][lane], 1e-2);
        }
      }
    });
  }
}

// One block's choice of levels, in plain code.
struct PlainTrellis {
  double error_cost(int position, int level) const {
    return worth[position] * std::pow(steps[position] - level, 2) - (level != 0 ? keep_bonus : 0);
  }

  double symbol_cost(int run, int level) const {
    return costs.by_run_and_size[run][std::bit_width(static_cast<unsigned>(std::abs(level)))];
  }

  double cost_of(const LevelTile& levels, int lane) const {
    double total = levels[63][lane] == 0 ? costs.end_of_block : 0;
    for (int position = 1, previous = 0; position < 64; ++position) {
      const int level = levels[position][lane];
      total += error_cost(position, level);
      if (level != 0) total += symbol_cost(position - std::exchange(previous, position) - 1, level);
    }
    return total;
  }

  // With zero at each position where a level of one would remove less error than `least_gain`.
  double least_cost(double least_gain) const {
    std::array<double, 65> ending_at{};  // 64 is the end of the block
    for (int position = 1; position <= 64; ++position) {
      ending_at[position] = 1e18;
      double skipped = 0;
      for (int previous = position - 1; previous >= 0; skipped += error_cost(previous--, 0)) {
        const auto offer = [&](double cost) {
          ending_at[position] = std::min(ending_at[position], ending_at[previous] + skipped + cost);
        };
        if (position == 64) offer(previous == 63 ? 0 : costs.end_of_block);
        const int nearest = position < 64 ? static_cast<int>(std::lround(steps[position])) : 0;
        for (const int level : {nearest, nearest - (nearest > 0) + (nearest < 0)}) {
          if (level != 0 && worth[position] * (2 * std::abs(steps[position]) - 1) >= least_gain)
            offer(error_cost(position, level) + symbol_cost(position - previous - 1, level));
        }
      }
    }
    return ending_at[64];
  }

  const SymbolCosts& costs;
  double keep_bonus;
  std::array<double, 64> steps{};
  std::array<double, 64> worth{};
};

TEST(PerceptualKernels, TrellisFindsTheCheapestLevels) {
  std::mt19937 random(14);
  const SymbolCosts costs(SymbolCounts{});
  TrellisTables tables = {.keep_bonus = 4};
  BlockWeights weights{};
  for (int k = 0; k < 64; ++k) {
    const int step = 1 + k / 8;
    tables.reciprocal_steps[k] = 1.0F / static_cast<float>(step);
    tables.worth[k] = static_cast<float>(60 + k);
    tables.high_share[k] = static_cast<float>(k) / 63;
    weights.low[k % kLanes] = 0.3F + static_cast<float>(random() % 100) / 50;
    weights.high[k % kLanes] = 0.3F + static_cast<float>(random() % 100) / 50;
  }
  for (const float reach : {0.4F, 2.0F, 5.0F, 12.0F, 900.0F}) {
    const SpectrumTile spectrum = uniform_tile(reach, random);
    for_each_simd_target([&] {
      const auto levels_with = [&](float least_gain) {
        TrellisTables chosen = tables;
        chosen.least_gain = least_gain;
        LevelTile found;
        quantize_trellis(spectrum, chosen, weights, costs, found);
        return found;
      };
      constexpr float kLeastGain = 6 * kCostsPerBit;
      const LevelTile levels = levels_with(0);
      const LevelTile hurried = levels_with(kLeastGain);
      const LevelTile unsearched = levels_with(1e9F);
      for (int lane = 0; lane < kLanes; ++lane) {
        PlainTrellis plain = {costs, tables.keep_bonus};
        for (int k = 0; k < 64; ++k) {
          plain.steps[k] = spectrum[k][lane] * tables.reciprocal_steps[k];
          plain.worth[k] = tables.worth[k] *
                           std::lerp(weights.low[lane], weights.high[lane], tables.high_share[k]);
        }
        EXPECT_EQ(levels[0][lane], std::lround(spectrum[0][lane]));
        // The kernel rounds each gain to an eighth of a bit.
        constexpr double kRounding = kCostsPerBit / 2.0;
        EXPECT_NEAR(plain.cost_of(levels, lane), plain.least_cost(0), kRounding) << reach;
        // A block may also use the positions that the other blocks of its vector bring in.
        EXPECT_LE(plain.cost_of(hurried, lane), plain.least_cost(kLeastGain) + kRounding) << reach;
        for (int k = 1; k < 64; ++k) ASSERT_EQ(unsearched[k][lane], 0);
      }
    });
  }
}

}  // namespace
}  // namespace tessera::jpeg
