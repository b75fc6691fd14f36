// Holds the kernels that weigh a block's errors to plain calculations.

#include "codec/jpeg/perceptual/masking.h"

#include <cmath>
#include <numeric>
#include <random>

#include "codec/jpeg/perceptual/exposure.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/simd_targets.h"

namespace tessera::jpeg {
namespace {

// Straight between powers of two, as the kernels' are.
double straight_log2(double value) {
  int exponent = 0;
  const double fraction = std::frexp(value, &exponent);
  return exponent + 2 * fraction - 2;
}

double straight_exp2(double value) {
  return std::ldexp(1 + value - std::floor(value), static_cast<int>(std::floor(value)));
}

template <typename Range>
void fill_evenly(Range& values, float least, float most, std::mt19937& random) {
  for (float& value : values) value = std::uniform_real_distribution(least, most)(random);
}

// Lightness, Cb and Cr of the mean of `rows`, over `width` columns. The image's edges repeat.
std::array<double, 3> plain_means(ImageView image, int left, int width, std::span<const int> rows) {
  std::array<double, 3> rgb{};
  for (const int y : rows) {
    for (int i = 0; i < 3 * width; ++i) {
      const int x = std::min(left + i / 3, image.width - 1);
      const uint8_t* row = image.row(std::clamp(y, 0, image.height - 1));
      rgb[i % 3] += row[x * image.channels + i % image.channels] / (1.0 * width * rows.size());
    }
  }
  const auto [red, green, blue] = rgb;
  const double luma = 0.299 * red + 0.587 * green + 0.114 * blue;
  return {std::sqrt(red * red / 4 + green * green / 2 + blue * blue / 4) - 128,
          (blue - luma) / 1.772, (red - luma) / 1.402};
}

void expect_neighbours(const Neighbours& found, ImageView image, const Frame& frame, int column,
                       const std::array<int, 4>& rows) {
  const auto [width, height] = frame.mcu_size;
  for (int lane = 0; lane < kLanes; ++lane) {
    const int left = (column * kLanes + lane) * width;
    const auto means = plain_means(image, left, width, std::span(rows).first(height / 4));
    for (int c = 0; c < 3; ++c) ASSERT_NEAR(found.means[c][lane], means[c], 1e-3);
    for (int block = 0; block < width / 8; ++block) {
      ASSERT_NEAR(found.nearest_blocks[block][lane],
                  plain_means(image, left + 8 * block, 8, std::span(rows).first(2))[0], 1e-3);
    }
  }
}

TEST(Masking, SurroundingsAreTheMeansAboveAndBelow) {
  for (const auto& [channels, subsampling] : {std::pair{1, Subsampling::k444},
                                              {3, Subsampling::k444},
                                              {3, Subsampling::k422},
                                              {3, Subsampling::k420}}) {
    const Image image = noise_image({301, 41}, channels);
    const Frame frame(image.size(), channels, subsampling);
    for_each_simd_target([&] {
      for (int i = 0; i < 2 * frame.mcus.height; ++i) {
        const ChunkPosition chunk = {i / 2, i % 2 * (chunks_across(frame) - 1)};
        const Surroundings found = load_surroundings(image, frame, chunk, {0.25F, 0.25F, 0});
        const int top = chunk.row * frame.mcu_size.height;
        const int end = top + frame.mcu_size.height;
        expect_neighbours(found.above, image, frame, chunk.column,
                          {top - 2, top - 6, top - 10, top - 14});
        expect_neighbours(found.below, image, frame, chunk.column,
                          {end + 2, end + 6, end + 10, end + 14});
      }
    });
  }
}

TEST(Masking, LowFrequenciesAreSummedByBand) {
  std::mt19937 random(21);
  SpectrumTile tile;
  for (auto& lanes : tile.values) fill_evenly(lanes, -20, 20, random);
  PerPosition reciprocals;
  fill_evenly(reciprocals, 0.02F, 0.1F, random);
  const std::vector<int> bands[] = {{1, 2, 4}, {3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14}};
  for_each_simd_target([&] {
    const LowFrequencies found = measure_low_frequencies(tile, reciprocals);
    for (int i = 0; i < 2 * kLanes; ++i) {
      double error = 0;
      double energy = 0;
      for (const int k : bands[i % 2]) {
        energy += std::pow(tile[k][i / 2] * reciprocals[k], 2);
        error += std::min(0.25, std::pow(tile[k][i / 2] * reciprocals[k], 2));
      }
      EXPECT_NEAR(found.errors[i % 2][i / 2], error, 1e-4);
      EXPECT_NEAR(found.energies[i % 2][i / 2], energy, 1e-4);
    }
  });
}

// A chunk's luma blocks as one grid, `blocks` to an MCU.
struct PlainFeatures {
  // Past the chunk's ends, the last MCU repeats.
  double at(Lanes<float> Texture::*measure, int x, int y) const {
    const int lane = std::clamp((x + blocks.width) / blocks.width - 1, 0, kLanes - 1);
    const int block = y * blocks.width + (x + blocks.width) % blocks.width;
    const double value = (spectra.textures[block].*measure)[lane];
    if (measure == &Texture::mean) return value;
    return straight_log2(value + 2) - (measure == &Texture::mean_variance ? 6 : 4.5);
  }

  double in_mcu(Lanes<float> Texture::*measure, int lane) const {
    double sum = 0;
    for (int y = 0; y < blocks.height; ++y) {
      for (int x = 0; x < blocks.width; ++x) sum += at(measure, lane * blocks.width + x, y);
    }
    return sum / static_cast<double>(blocks.pixels());
  }

  double mcu_mean(int c, int lane) const {
    if (c == 0) return in_mcu(&Texture::mean, lane);
    return spectra.tiles[blocks.pixels() + c - 1][0][std::clamp(lane, 0, kLanes - 1)] / 8;
  }

  std::array<double, 4> mcu_sides(int c, int lane) const {
    return {mcu_mean(c, lane - 1), mcu_mean(c, lane + 1), spectra.surroundings.above.means[c][lane],
            spectra.surroundings.below.means[c][lane]};
  }

  static std::pair<double, double> contrasts(double own, std::array<double, 4> sides,
                                             double floor) {
    for (double& side : sides) side = (side - own) * (side - own) / floor;
    return {straight_log2(1 + std::reduce(sides.begin(), sides.end()) / 4) - 3,
            straight_log2(1 + std::ranges::min(sides)) - 1};
  }

  // Every feature that doesn't depend on the block's spectrum.
  std::vector<std::pair<Feature, double>> of_block(int block, int lane) const {
    const int c = std::max(0, block + 1 - static_cast<int>(blocks.pixels()));
    const int column = block % blocks.width;
    const int x = lane * blocks.width + column;
    const int y = block / blocks.width;
    // `side` is -1 or 1 for left and right, and 2 for the other row of the MCU.
    const auto get = [&](Lanes<float> Texture::*measure, int side = 0) {
      if (c > 0) return in_mcu(measure, lane + side % 2);
      return at(measure, x + side % 2, side == 2 ? blocks.height - 1 - y : y);
    };
    const auto& [above, below] = spectra.surroundings;
    const auto mean = &Texture::mean;
    const auto [contrast, least_contrast] =
        c > 0
            ? contrasts(mcu_mean(c, lane), mcu_sides(c, lane), 1)
            : contrasts(get(mean),
                        {get(mean, -1), get(mean, 1),
                         y > 0 ? get(mean, 2) : above.nearest_blocks[column][lane],
                         y + 1 < blocks.height ? get(mean, 2) : below.nearest_blocks[column][lane]},
                        8);
    const auto busy = &Texture::mean_variance;
    const auto calm = &Texture::least_variance;
    return {{kActivity, get(busy)},
            {kActivitySquared, get(busy) * get(busy) / 4 - 1},
            {kCalmest, get(calm)},
            {kNearbyActivity, in_mcu(busy, lane)},
            {kBrightness, get(mean) / 64},
            {kBrightnessSquared, std::pow(get(mean) / 64, 2) - 0.7},
            {kBlueness, mcu_mean(1, lane) / 32},
            {kRedness, mcu_mean(2, lane) / 32},
            {kContrast, contrast},
            {kLeastContrast, least_contrast},
            {kWideContrast, contrasts(mcu_mean(0, lane), mcu_sides(0, lane), 16).first},
            {kSideActivity, (get(busy, -1) + get(busy, 1) + get(busy, 2)) / 3},
            {kCalmestSide, std::min({get(calm, -1), get(calm, 1), get(calm, 2)})}};
  }

  const ChunkSpectra& spectra;
  Size blocks;
};

TEST(Masking, FeaturesDescribeABlockAndItsNeighbours) {
  const Image image = synthetic_photo({256, 48}, 3);
  Lanes<float> sums;
  sums.fill(1.5F);
  const std::pair<Feature, double> spectral[] = {
      {kFullness, straight_log2(1.75) - 2},     {kLowFullness, straight_log2(1.6) + 1},
      {kMiddleFullness, straight_log2(0.15)},   {kLowEnergy, -5},
      {kMiddleEnergy, straight_log2(1.75) - 3}, {kCoarseness, 0.5}};
  for (const auto subsampling : {Subsampling::k444, Subsampling::k422, Subsampling::k420}) {
    const Frame frame(image.size(), 3, subsampling);
    const Component& luma = frame.components[0];
    ChunkSpectra spectra;
    transform_on_demand(image, frame, &kFittedModel.lightness)({1, 0}, spectra);
    const PlainFeatures plain = {spectra, {luma.across, luma.down}};
    for_each_simd_target([&] {
      FeatureFinder finder(spectra, luma.blocks(), true, 0.5F);
      for (int i = 0; i < frame.blocks_per_mcu() * kLanes; ++i) {
        const int lane = i % kLanes;
        const Features& found = finder.of_block(i / kLanes, sums, {{sums, {}}, {{{}, sums}}});
        auto expected = plain.of_block(i / kLanes, lane);
        expected.insert(expected.end(), std::begin(spectral), std::end(spectral));
        ASSERT_EQ(expected.size(), size_t{kFeatureCount});
        for (const auto& [feature, value] : expected) {
          ASSERT_NEAR(found[feature][lane], value, 1e-3) << feature << " at " << i;
        }
        const auto sides = plain.mcu_sides(i % 3, lane);
        ASSERT_NEAR(finder.rise_around(i % 3)[lane],
                    std::reduce(sides.begin(), sides.end()) / 4 - plain.mcu_mean(i % 3, lane),
                    1e-3);
        ASSERT_NEAR(finder.lightness()[lane], plain.mcu_mean(0, lane), 1e-3);
      }
    });
  }
}

double plain_log_weight(const ChannelModel& channel, const Features& features, int lane, int band) {
  const MaskingNetwork& network = channel.network;
  double sum = network.offsets[band];
  for (int i = 0; i < kFeatureCount; ++i) {
    sum += features[i][lane] *
           std::lerp(channel.low_masking[i], channel.high_masking[i], kHighMaskingShares[band]);
  }
  for (int unit = 0; unit < MaskingNetwork::kUnits; ++unit) {
    double input = network.thresholds[unit];
    for (int i = 0; i < kFeatureCount; ++i) {
      input += features[i][lane] * network.inputs[i * MaskingNetwork::kUnits + unit];
    }
    sum += std::max(input, 0.0) * network.outputs[unit * kBandCount + band];
  }
  return sum;
}

TEST(Masking, WeightsAreTheNetworksWithinLimits) {
  std::mt19937 random(22);
  for (const ChannelModel& channel : kFittedModel.channels) {
    for (const float reach : {2.0F, 30.0F}) {
      Features features;
      for (auto& lanes : features) fill_evenly(lanes, -reach, reach, random);
      for_each_simd_target([&] {
        const BlockWeights weights = block_weights(features, channel, 0.25F);
        const std::array found = {weights.dc, weights.low, weights.middle, weights.high};
        for (int i = 0; i < kBandCount * kLanes; ++i) {
          const double log = plain_log_weight(channel, features, i % kLanes, i / kLanes) - 0.25;
          ASSERT_NEAR(found[i / kLanes][i % kLanes], straight_exp2(std::clamp(log, -2.0, 4.0)),
                      1e-3);
        }
      });
    }
  }
}

// The squared gradient of one lane's MCU, spread twice.
std::vector<double> plain_detail(const SampleTile* tiles, Size blocks, int lane) {
  const int width = 8 * blocks.width;
  const int height = 8 * blocks.height;
  std::vector<double> plane;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      plane.push_back(tiles[y / 8 * blocks.width + x / 8][y % 8 * 8 + x % 8][lane]);
    }
  }
  for (int pass = 0; pass < 3; ++pass) {
    const std::vector<double> from = plane;
    for (int i = 0; i < width * height; ++i) {
      plane[i] = pass == 0 ? 0 : from[i] / 5;
      for (const auto& [right, down] : {std::pair{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
        const double side = from[std::clamp(i / width + down, 0, height - 1) * width +
                                 std::clamp(i % width + right, 0, width - 1)];
        plane[i] += pass == 0 ? std::pow(side - from[i], 2) / 4 : side / 5;
      }
    }
  }
  return plane;
}

TEST(Masking, ExposureFallsWithTheDetailAround) {
  std::mt19937 random(23);
  std::array<SampleTile, kMaxLumaTiles> tiles;
  for (SampleTile& tile : tiles) {
    for (int i = 0; i < 64; ++i) fill_evenly(tile.values[i], 0, i % 8 < 4 ? 3 : 90, random);
  }
  const ExposureModel model = {3, 0.5F, 0.2F, 0.4F};
  for (const Size blocks : {Size{1, 1}, {2, 1}, {2, 2}}) {
    const int lane = static_cast<int>(random() % kLanes);
    const std::vector<double> detail = plain_detail(tiles.data(), blocks, lane);
    for_each_simd_target([&] {
      std::array<SampleTile, kMaxLumaTiles> found;
      measure_exposure(model, tiles.data(), blocks, found.data());
      for (int block = 0; block < blocks.width * blocks.height; ++block) {
        std::array<double, 64> logs{};
        double mean = 0;
        for (int i = 0; i < 64; ++i) {
          const int y = block / blocks.width * 8 + i / 8;
          logs[i] =
              -straight_log2(detail[(y * blocks.width + block % blocks.width) * 8 + i % 8] + 8) / 2;
          mean += straight_exp2(logs[i]) / 64;
        }
        const double unevenness = straight_log2(mean) - std::reduce(logs.begin(), logs.end()) / 64;
        for (int i = 0; i < 64; ++i) {
          ASSERT_NEAR(found[block][i][lane],
                      straight_exp2(logs[i]) / mean * straight_exp2(0.2 + 0.4 * unevenness), 1e-3);
        }
      }
    });
  }
}

}  // namespace
}  // namespace tessera::jpeg
