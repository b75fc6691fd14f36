#include "codec/metrics/fidelity.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "codec/base/error.h"
#include "codec/base/thread_pool.h"
#include "tests/support/simd_targets.h"
#include "tests/support/test_images.h"

namespace tessera::metrics {
namespace {

using testing::flat_image;
using testing::for_each_simd_target;
using testing::noise_image;
using testing::synthetic_photo;

Image disturbed(ImageView image, int strength) {
  std::mt19937 random(7);
  Image result(image.size(), image.channels);
  std::ranges::transform(image.samples(), result.samples().begin(), [&](int sample) {
    const int change = static_cast<int>(random() % (2 * strength + 2)) - strength;
    return static_cast<uint8_t>(std::clamp(sample + change, 0, 255));
  });
  return result;
}

std::vector<double> mixed(ImageView image, double r, double g, double b) {
  std::vector<double> values;
  for (size_t i = 0; i < image.size().pixels(); ++i) {
    const uint8_t* p = image.data + i * image.channels;
    values.push_back(image.channels == 1 ? p[0] : r * p[0] + g * p[1] + b * p[2]);
  }
  return values;
}

double plain_ssim(ImageView a, ImageView b) {
  const auto x = mixed(a, 0.299, 0.587, 0.114);
  const auto y = mixed(b, 0.299, 0.587, 0.114);
  double weights[121];
  double weight_sum = 0;
  for (int i = 0; i < 121; ++i) {
    const int row = i / 11 - 5;
    const int column = i % 11 - 5;
    weight_sum += weights[i] = std::exp(-(row * row + column * column) / (2 * 1.5 * 1.5));
  }
  const double c1 = std::pow(0.01 * 255, 2);
  const double c2 = std::pow(0.03 * 255, 2);
  double sum = 0;
  for (int top = 0; top + 11 <= a.height; ++top) {
    for (int left = 0; left + 11 <= a.width; ++left) {
      double mx = 0, my = 0, xx = 0, yy = 0, xy = 0;
      for (int i = 0; i < 121; ++i) {
        const size_t at = (top + i / 11) * a.width + left + i % 11;
        const double w = weights[i] / weight_sum;
        mx += w * x[at];
        my += w * y[at];
        xx += w * x[at] * x[at];
        yy += w * y[at] * y[at];
        xy += w * x[at] * y[at];
      }
      sum += (2 * mx * my + c1) * (2 * (xy - mx * my) + c2) /
             ((mx * mx + my * my + c1) * (xx - mx * mx + yy - my * my + c2));
    }
  }
  return sum / ((a.width - 10) * (a.height - 10));
}

double variance(const std::vector<double>& values) {
  double mean = 0, sum = 0;
  for (const double value : values) mean += value / values.size();
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / values.size();
}

void expect_changes(const Changes& got, double got_mse, const std::vector<double>& original,
                    const std::vector<double>& decoded, double tolerance) {
  std::vector<double> errors;
  double changed = 0, magnitude = 0, largest = 0, squares = 0;
  for (size_t i = 0; i < original.size(); ++i) {
    const double error = errors.emplace_back(decoded[i] - original[i]);
    changed += error != 0;
    magnitude += std::abs(error);
    squares += error * error;
    largest = std::max(largest, std::abs(error));
  }
  EXPECT_NEAR(got_mse / (squares / errors.size()), 1, tolerance);
  EXPECT_NEAR(got.snr.value() / (variance(original) / variance(errors)), 1, tolerance);
  EXPECT_NEAR(got.changed, changed / errors.size(), tolerance);
  EXPECT_NEAR(got.mean_change / (magnitude / changed), 1, tolerance);
  EXPECT_EQ(got.max_change, largest);
}

void expect_plain_measures(ImageView a, ImageView b, double ssim_tolerance) {
  const double ssim = plain_ssim(a, b);
  for_each_simd_target([&] {
    const Fidelity fidelity = measure_fidelity(a, b, Level::kBasic, {});
    EXPECT_NEAR(fidelity.psnr.value(), testing::plain_psnr(a, b), 1e-9);
    EXPECT_NEAR(fidelity.ssim.value(), ssim, ssim_tolerance);
    EXPECT_DOUBLE_EQ(static_cast<double>(squared_error(a, b)), fidelity.mse * a.samples().size());
    EXPECT_FALSE(fidelity.changes);
  });
}

TEST(Fidelity, MatchesThePlainDefinitionsAcrossTileEdges) {
  for (const int width : {11, 12, 27, 175, 176, 177, 186, 187, 192, 193, 371}) {
    for (const int channels : {1, 3}) {
      SCOPED_TRACE(width);
      const Image photo = synthetic_photo({width, 11 + width % 23}, channels);
      expect_plain_measures(photo, disturbed(photo, 6), 1e-5);
    }
  }
}

TEST(Fidelity, StaysAccurateOnExtremeContent) {
  const Size size{300, 130};
  const Image white = flat_image(size, 3, 255);
  const Image black = flat_image(size, 3, 0);
  expect_plain_measures(white, black, 1e-6);
  expect_plain_measures(white, disturbed(white, 2), 1e-5);
  expect_plain_measures(black, disturbed(black, 2), 1e-5);
  expect_plain_measures(white, flat_image(size, 3, 128), 1e-4);
  expect_plain_measures(noise_image(size, 3, 1), noise_image(size, 3, 2), 1e-6);
}

TEST(Fidelity, IdenticalImagesHaveNoPsnrAndNoSnr) {
  const Image photo = synthetic_photo({200, 40}, 3);
  const Fidelity fidelity = measure_fidelity(photo, photo, Level::kFull, {});
  EXPECT_EQ(fidelity.mse, 0);
  EXPECT_FALSE(fidelity.psnr);
  EXPECT_EQ(fidelity.ssim, 1.0);
  EXPECT_FALSE(fidelity.changes.value().snr);
  EXPECT_EQ(fidelity.changes.value().mean_change, 0);
}

TEST(Fidelity, HasNoSsimWhereNoWindowFits) {
  for (const Size size : {Size{1, 1}, Size{10, 40}, Size{400, 10}}) {
    const Fidelity fidelity =
        measure_fidelity(flat_image(size, 1, 10), flat_image(size, 1, 13), Level::kFull, {});
    EXPECT_EQ(fidelity.mse, 9);
    EXPECT_FALSE(fidelity.ssim);
    ASSERT_EQ(fidelity.channels.size(), 1U);
    EXPECT_EQ(fidelity.channels[0].name, "y");
    EXPECT_FALSE(fidelity.channels[0].changes.snr);
  }
}

TEST(Fidelity, FullLevelMatchesThePlainDefinitionsInEachChannel) {
  const Image a = synthetic_photo({365, 50}, 3);
  const Image b = disturbed(a, 5);
  const char* names[] = {"r", "g", "b", "y", "cb", "cr"};
  const double mixes[6][3] = {{1, 0, 0},
                              {0, 1, 0},
                              {0, 0, 1},
                              {0.299, 0.587, 0.114},
                              {-0.168736, -0.331264, 0.5},
                              {0.5, -0.418688, -0.081312}};
  const auto channel = [&](ImageView image, int c) {
    auto values = mixed(image, mixes[c][0], mixes[c][1], mixes[c][2]);
    for (double& value : values) value = std::round(value);
    return values;
  };
  for_each_simd_target([&] {
    const Fidelity fidelity = measure_fidelity(a, b, Level::kFull, {});
    expect_changes(fidelity.changes.value(), fidelity.mse, {a.samples().begin(), a.samples().end()},
                   {b.samples().begin(), b.samples().end()}, 1e-9);
    ASSERT_EQ(fidelity.channels.size(), 6U);
    for (int c = 0; c < 6; ++c) {
      const ChannelFidelity& got = fidelity.channels[c];
      EXPECT_EQ(got.name, names[c]);
      // Fixed point breaks a few ties the other way.
      expect_changes(got.changes, got.mse, channel(a, c), channel(b, c), c < 3 ? 1e-9 : 2e-3);
    }
  });
}

TEST(Fidelity, DependsOnNeitherThreadsNorBands) {
  const Image a = synthetic_photo({700, 300}, 3);
  const Image b = disturbed(a, 4);
  const Fidelity whole = measure_fidelity(a, b, Level::kFull, {});
  ThreadPool pool(3);
  for (const int band : {1, 7, 128}) {
    FidelityMeter meter(a, Level::kFull);
    for (int top = 0; top < a.height(); top += band) {
      meter.add_rows(b.view().rows(top, std::min(band, a.height() - top)), Executor(&pool));
    }
    const Fidelity banded = meter.result();
    EXPECT_EQ(banded.mse, whole.mse);
    EXPECT_EQ(banded.ssim, whole.ssim);
    EXPECT_EQ(banded.changes.value().snr, whole.changes.value().snr);
  }
}

TEST(Fidelity, RefusesRowsOfAnotherShape) {
  const Image a = flat_image({20, 20}, 3, 0);
  EXPECT_THROW(measure_fidelity(a, flat_image({20, 21}, 3, 0), Level::kBasic, {}), Error);
  EXPECT_THROW(measure_fidelity(a, flat_image({20, 19}, 3, 0), Level::kBasic, {}), Error);
  EXPECT_THROW(measure_fidelity(a, flat_image({20, 20}, 1, 0), Level::kBasic, {}), Error);
}

}  // namespace
}  // namespace tessera::metrics
