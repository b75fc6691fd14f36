// Holds the kernels that choose levels, beside the trellis, to plain calculations.

#include <bit>
#include <cmath>
#include <numbers>
#include <random>

#include "codec/jpeg/perceptual/compensation.h"
#include "codec/jpeg/perceptual/dc_levels.h"
#include "codec/jpeg/perceptual/refine.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/simd_targets.h"

namespace tessera::jpeg {
namespace {

float between(float least, float most, std::mt19937& random) {
  return std::uniform_real_distribution(least, most)(random);
}

double cosine_basis(int frequency, int x) {
  return std::cos(std::numbers::pi * (x + 0.5) * frequency / 8) / std::sqrt(frequency > 0 ? 4 : 8);
}

int size_category(int value) { return std::bit_width(static_cast<unsigned>(std::abs(value))); }

struct RoundedTile {
  explicit RoundedTile(std::mt19937& random)
      : spectrum(tile_of<float>([&] { return between(-20, 20, random); })) {
    for (int k = 0; k < 64; ++k) {
      reciprocals[k] = 1 / between(4, 40, random);
      for (int lane = 0; lane < kLanes; ++lane) {
        levels[k][lane] = static_cast<int16_t>(std::lround(spectrum[k][lane] * reciprocals[k]));
      }
    }
  }

  double lost(int k, int lane) const {
    return spectrum[k][lane] - levels[k][lane] / reciprocals[k];
  }

  SpectrumTile spectrum;
  PerPosition reciprocals{};
  LevelTile levels{};
};

TEST(Compensation, FoldingKeepsTheMeansOfABlocksQuarters) {
  std::mt19937 random(31);
  const RoundedTile tile(random);
  // What a frequency adds to the first half of an axis, relative to the lowest of its parity.
  const auto trace = [](int frequency) {
    double own = 0;
    double lowest = 0;
    for (int x = 0; x < 4; ++x) {
      own += cosine_basis(frequency, x);
      lowest += cosine_basis(frequency % 2, x);
    }
    return own / lowest;
  };
  for_each_simd_target([&] {
    SpectrumTile found = tile.spectrum;
    fold_losses(tile.reciprocals, 0.5F, found);
    for (int lane = 0; lane < kLanes; ++lane) {
      std::array<double, 64> added{};
      for (int k = 0; k < 64; ++k) {
        const int u = kZigzag[k] % 8;
        const int v = kZigzag[k] / 8;
        if (std::max(u, v) < 2 || u + v > 8) continue;
        const bool dropped = std::abs(tile.spectrum[k][lane] * tile.reciprocals[k]) <= 0.6F;
        added[kZigzagPosition[v % 2 * 8 + u % 2]] +=
            0.5 * trace(u) * trace(v) * (dropped ? tile.spectrum[k][lane] : tile.lost(k, lane));
      }
      for (int k = 0; k < 64; ++k)
        ASSERT_NEAR(found[k][lane], tile.spectrum[k][lane] + added[k], 0.01);
    }
  });
}

TEST(Compensation, LossesArePassedOnAndSummed) {
  std::mt19937 random(32);
  const RoundedTile tile(random);
  const SpectrumTile other = RoundedTile(random).spectrum;
  for_each_simd_target([&] {
    SpectrumTile passed = other;
    pass_losses(tile.spectrum, tile.levels, tile.reciprocals, 0.5F, passed);
    const AcLosses losses = measure_ac_losses(tile.spectrum, tile.levels, tile.reciprocals, other);
    for (int lane = 0; lane < kLanes; ++lane) {
      double light = 0;
      int largest = 0;
      ASSERT_EQ(passed[0][lane], other[0][lane]);
      for (int k = 1; k < 64; ++k) {
        ASSERT_NEAR(passed[k][lane], other[k][lane] + (k < 15 ? tile.lost(k, lane) / 2 : 0), 1e-3);
        light += tile.lost(k, lane) * other[k][lane];
        largest = std::max(largest, std::abs(tile.levels[k][lane]));
      }
      ASSERT_NEAR(losses.of_light[lane], light, 0.02);
      ASSERT_EQ(losses.largest_level[lane], largest);
    }
  });
}

TEST(Compensation, LightnessIsAveragedAsChromaIs) {
  std::mt19937 random(33);
  std::array<SampleTile, kMaxLumaTiles> tiles;
  for (SampleTile& tile : tiles) tile = RoundedTile(random).spectrum;
  for (const Size blocks : {Size{1, 1}, {2, 1}, {2, 2}}) {
    SampleTile expected{};
    for (int i = 0; i < 64 * blocks.width * blocks.height; ++i) {
      const int x = (i / 64 % blocks.width * 8 + i % 8) / blocks.width;
      const int y = (i / 64 / blocks.width * 8 + i % 64 / 8) / blocks.height;
      for (int lane = 0; lane < kLanes; ++lane) {
        expected[8 * y + x][lane] +=
            tiles[i / 64][i % 64][lane] / static_cast<float>(blocks.pixels());
      }
    }
    for_each_simd_target([&] {
      SampleTile found;
      average_lightness(tiles.data(), blocks, found);
      for (int i = 0; i < 64 * kLanes; ++i)
        ASSERT_NEAR(found[i % 64][i / 64], expected[i % 64][i / 64], 1e-4);
    });
  }
}

// The blocks of a chunk in the order that they are coded.
struct PlainDc {
  int count() const { return static_cast<int>(aims.size()) * kLanes; }
  const DcAims& aims_of(int i) const { return aims[i % aims.size()]; }
  int lower(int i) const {
    return static_cast<int>(std::floor(aims_of(i).values[i / aims.size()] / step));
  }

  double cost(int i, int level, int before) const {
    const size_t lane = i / aims.size();
    const double value = level * step;
    const double shown =
        aims_of(i).largest_level[lane] > 0 ? value : 8 * std::floor(value / 8 + 0.5);
    return aims_of(i).worths[lane] * std::pow((shown - aims_of(i).values[lane]) / step, 2) +
           (i == 0 ? 0 : costs.by_size[size_category(level - before)] / double{kCostsPerBit});
  }

  double least_cost() const {
    std::array<double, 2> ending = {cost(0, lower(0), 0), cost(0, lower(0) + 1, 0)};
    for (int i = 1; i < count(); ++i) {
      const auto reach = [&](int level) {
        return std::min(ending[0] + cost(i, level, lower(i - 1)),
                        ending[1] + cost(i, level, lower(i - 1) + 1));
      };
      ending = {reach(lower(i)), reach(lower(i) + 1)};
    }
    return std::ranges::min(ending);
  }

  std::vector<DcAims> aims;
  float step;
  DcCosts costs;
};

TEST(DcLevels, AreTheCheapestPathThroughAChunk) {
  std::mt19937 random(34);
  for (int trial = 0; trial < 30; ++trial) {
    PlainDc plain = {std::vector<DcAims>(1 << trial % 3), static_cast<float>(1 + trial),
                     DcCosts(SymbolCounts{90, 40, 20, 10})};
    for (DcAims& aims : plain.aims) {
      for (int lane = 0; lane < kLanes; ++lane) {
        aims.values[lane] = between(-2, 2, random) * (trial % 5 == 0 ? 400 : plain.step);
        aims.worths[lane] = between(0.5F, 20, random);
        aims.largest_level[lane] = static_cast<float>(random() % 2);
      }
    }
    for_each_simd_target([&] {
      std::array<LevelTile, kMaxLumaTiles> levels;
      choose_dc_levels(plain.aims, plain.step, plain.costs, levels.data());
      double total = 0;
      for (int i = 0, before = 0; i < plain.count(); ++i) {
        const int level = levels[i % plain.aims.size()][0][i / plain.aims.size()];
        total += plain.cost(i, level, std::exchange(before, level));
      }
      EXPECT_NEAR(total, plain.least_cost(), 0.1) << trial;
    });
  }
}

// The cost that refine.h defines, for one lane.
struct PlainRefiner {
  double cost(const std::array<int, 64>& levels) const {
    double total = levels[63] == 0 ? costs.end_of_block : 0;
    std::array<double, 64> samples{};
    for (int k = 1, previous = 0; k < 64; ++k) {
      const double worth = tables.worth[k] * (k < 20 ? weights.middle : weights.high)[lane];
      const double error = levels[k] - spectrum[k][lane];
      total += (1 - shares[k]) * worth * error * error;
      for (int i = 0; i < 64; ++i) samples[i] += std::sqrt(shares[k] * worth) * error * basis[k][i];
      if (levels[k] == 0) continue;
      const int run = k - std::exchange(previous, k) - 1;
      total += costs.by_run_and_size[run][size_category(levels[k])] - tables.keep_bonus;
    }
    for (int i = 0; i < 64; ++i) total += exposure[i][lane] * samples[i] * samples[i];
    return total;
  }

  SymbolCosts costs{SymbolCounts{}};
  TrellisTables tables = {.keep_bonus = 3};
  PerPosition shares{};
  BlockWeights weights{};
  SpectrumTile spectrum{};
  SampleTile exposure{};
  std::array<std::array<double, 64>, 64> basis{};
  int lane = 0;
};

TEST(Refiner, EndsWhereNoSingleMoveIsCheaper) {
  std::mt19937 random(35);
  PlainRefiner plain;
  for (int k = 0; k < 64; ++k) {
    plain.tables.reciprocal_steps[k] = 1;
    plain.tables.worth[k] = between(60, 120, random);
    (k < 20 ? plain.tables.middle_share : plain.tables.high_share)[k] = 1;
    plain.shares[k] = between(0, 1, random);
    plain.weights.middle[k % kLanes] = between(0.5F, 2, random);
    plain.weights.high[k % kLanes] = between(0.5F, 2, random);
    for (int i = 0; i < 64; ++i) {
      plain.basis[k][i] = cosine_basis(kZigzag[k] % 8, i % 8) * cosine_basis(kZigzag[k] / 8, i / 8);
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      plain.spectrum[k][lane] =
          between(0.35F, k < 12 ? 5 : 0.9F, random) * (random() % 2 == 0 ? 1 : -1);
      plain.exposure[k][lane] = k % 8 < 3 ? 2.5F : 0.1F;
    }
  }
  const Refiner refiner(plain.costs, plain.tables, plain.shares);
  for_each_simd_target([&] {
    LevelTile start;
    quantize_trellis(plain.spectrum, plain.tables, plain.weights, plain.costs, start);
    LevelTile refined = start;
    refiner.refine(plain.spectrum, plain.weights, plain.exposure, 20, refined);
    plain.lane = static_cast<int>(random() % kLanes);
    const auto levels_of = [&](const LevelTile& tile) {
      std::array<int, 64> levels{};
      for (int k = 0; k < 64; ++k) levels[k] = tile[k][plain.lane];
      return levels;
    };
    const double cost = plain.cost(levels_of(refined));
    EXPECT_LT(cost, plain.cost(levels_of(start)));
    for (int i = 2; i < 2 * 64; ++i) {
      std::array<int, 64> moved = levels_of(refined);
      moved[i / 2] += i % 2 == 0 ? 1 : -1;
      ASSERT_GT(plain.cost(moved), cost - 0.01) << i;
    }
  });
}

}  // namespace
}  // namespace tessera::jpeg
