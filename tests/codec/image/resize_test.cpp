#include "codec/image/resize.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "codec/base/thread_pool.h"
#include "tests/support/simd_targets.h"
#include "tests/support/test_images.h"
#include "tests/support/tools.h"

namespace tessera {
namespace {

// The weight of every input pixel in one output pixel, straight from the definition.
std::vector<double> plain_weights(int input, double start, double length, int output, int at) {
  const auto sinc = [](double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
  };
  const double step = length * input / output;
  std::vector<double> weights;
  double sum = 0;
  for (int i = 0; i < input; ++i) {
    const double x = (i + 0.5 - start * input - (at + 0.5) * step) / std::max(step, 1.0);
    sum += weights.emplace_back(std::abs(x) < 3 ? sinc(x) * sinc(x / 3) : 0);
  }
  for (double& weight : weights) weight /= sum;
  return weights;
}

double largest_resize_error(ImageView input, const ResizePlan& plan, ImageView resized) {
  const Region& part = plan.source;
  double largest = 0;
  for (int y = 0; y < resized.height; ++y) {
    const auto down = plain_weights(input.height, part.top, part.height, resized.height, y);
    std::vector<double> row(input.row_bytes());
    for (int i = 0; i < input.height; ++i) {
      for (size_t x = 0; x < row.size(); ++x) row[x] += down[i] * input.row(i)[x];
    }
    for (int x = 0; x < resized.width; ++x) {
      const auto across = plain_weights(input.width, part.left, part.width, resized.width, x);
      for (int c = 0; c < input.channels; ++c) {
        double sum = 0;
        for (int i = 0; i < input.width; ++i) sum += across[i] * row[i * input.channels + c];
        const double ours = resized.row(y)[x * input.channels + c];
        largest = std::max(largest, std::abs(std::clamp(sum, 0.0, 255.0) - ours));
      }
    }
  }
  return largest;
}

TEST(Resize, IsTheRoundedDefinitionOnEveryTarget) {
  testing::for_each_simd_target([] {
    std::mt19937 random(1);
    const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
    for (int round = 0; round < 60; ++round) {
      const int most = round < 20 ? 6 : 90;
      const Image image =
          testing::noise_image({up_to(most), up_to(most)}, round % 2 * 2 + 1, round);
      const Size bounds = {up_to(image.width()), up_to(image.height())};
      const ResizePlan plan = plan_resize(image.size(), bounds, Fit{round / 2 % 2});
      const Image resized = resize(image, plan, Executor());
      ASSERT_EQ(resized.size(), plan.size);
      EXPECT_LT(largest_resize_error(image, plan, resized), 0.501) << "round " << round;
    }
  });
}

TEST(Resize, AgreesWithImageMagicksLanczos) {
  const Image photo = testing::synthetic_photo({640, 480}, 3);
  for (const int width : {600, 284, 40}) {
    const ResizePlan plan = plan_resize(photo.size(), {width, 0}, Fit::kInside);
    const Bytes theirs = testing::convert_image(
        photo, "-filter Lanczos -resize " + std::to_string(width) + " -depth 8 ppm:-");
    EXPECT_GT(
        testing::plain_psnr(resize(photo, plan, Executor()), testing::magick_decode(theirs, 3)),
        48);
  }
}

TEST(Resize, DoesNotDependOnThreads) {
  ThreadPool pool(3);
  const Image photo = testing::noise_image({500, 700}, 3);
  const ResizePlan plan = plan_resize(photo.size(), {333, 333}, Fit::kCover);
  EXPECT_TRUE(
      testing::same_pixels(resize(photo, plan, Executor()), resize(photo, plan, Executor(&pool))));
}

TEST(Resize, APlainCropChangesNoPixel) {
  const Image photo = testing::noise_image({30, 21}, 3);
  const Image cropped = resize(photo, plan_resize(photo.size(), {99, 10}, Fit::kCover), Executor());
  EXPECT_TRUE(testing::same_pixels(cropped, photo.view().rows(5, 10)));
}

TEST(PlanResize, FitsWithoutEnlarging) {
  const auto size = [](Size bounds, Fit fit) {
    return plan_resize({4000, 3000}, bounds, fit).size;
  };
  EXPECT_EQ(size({256, 256}, Fit::kInside), (Size{256, 192}));
  EXPECT_EQ(size({0, 300}, Fit::kInside), (Size{400, 300}));
  EXPECT_EQ(size({9000, 9000}, Fit::kInside), (Size{4000, 3000}));
  EXPECT_EQ(size({256, 256}, Fit::kCover), (Size{256, 256}));
  EXPECT_EQ(size({256, 0}, Fit::kCover), (Size{256, 192}));
  EXPECT_EQ(plan_resize({10000, 2}, {100, 100}, Fit::kInside).size, (Size{100, 1}));
  const Region square = plan_resize({4000, 3000}, {256, 256}, Fit::kCover).source;
  EXPECT_DOUBLE_EQ(square.left, 0.125);
  EXPECT_DOUBLE_EQ(square.width, 0.75);
}

}  // namespace
}  // namespace tessera
