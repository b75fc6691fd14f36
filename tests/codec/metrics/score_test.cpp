#include "codec/metrics/score.h"

#include <gtest/gtest.h>

#include <random>

#include "codec/base/error.h"
#include "codec/base/thread_pool.h"
#include "tests/codec/metrics/plain_score.h"
#include "tests/support/corpus.h"
#include "tests/support/libjpeg_peer.h"
#include "tests/support/read_image.h"
#include "tests/support/simd_targets.h"
#include "tests/support/test_images.h"

namespace tessera::metrics {
namespace {

Image through_jpeg(ImageView image, int quality) {
  return testing::libjpeg_decode(testing::libjpeg_encode(image, {quality})).image;
}

void expect_plain_score(ImageView original, ImageView decoded) {
  const double expected = testing::plain_score(original, decoded);
  const double tolerance = 0.003 + (100 - expected) / 50'000;
  testing::for_each_simd_target(
      [&] { EXPECT_NEAR(measure_score(original, decoded, Executor()), expected, tolerance); });
}

// Widths on both sides of a tile's edge, and sides that are odd at every scale.
TEST(Score, MatchesThePlainCalculationAtAnySize) {
  int quality = 10;
  for (const Size size : {Size{128, 128},
                          {129, 145},
                          {384, 131},
                          {385, 129},
                          {447, 130},
                          {449, 128},
                          {790, 134},
                          {131, 290}}) {
    SCOPED_TRACE(size.width);
    const Image image = testing::synthetic_photo(size, 3);
    expect_plain_score(image, through_jpeg(image, quality += 11));
  }
}

TEST(Score, MatchesThePlainCalculationAtTheExtremes) {
  const Size size = {130, 129};
  const Image grey = testing::synthetic_photo(size, 1);
  expect_plain_score(grey, through_jpeg(grey, 60));
  expect_plain_score(grey, testing::synthetic_photo(size, 3));
  expect_plain_score(testing::noise_image(size, 3), testing::noise_image(size, 3, 2));
  expect_plain_score(testing::flat_image(size, 3, 255), testing::flat_image(size, 3, 254));
  expect_plain_score(testing::flat_image(size, 3, 0), testing::flat_image(size, 1, 255));
}

TEST(Score, IsOneHundredForIdenticalImages) {
  const Image image = testing::noise_image({400, 150}, 3);
  testing::for_each_simd_target([&] { EXPECT_EQ(measure_score(image, image, Executor()), 100); });
}

TEST(Score, DependsOnNeitherThreadsNorBands) {
  const Image image = testing::synthetic_photo({1000, 301}, 3);
  const Image decoded = through_jpeg(image, 70);
  const double expected = measure_score(image, decoded, Executor());
  ThreadPool pool(3);
  std::mt19937 random(1);
  for (const int most_rows : {1, 7, 300}) {
    ScoreMeter meter(image);
    for (int top = 0, rows = 0; top < image.height(); top += rows) {
      rows = std::min<int>(1 + random() % most_rows, image.height() - top);
      meter.add_rows(decoded.view().rows(top, rows), Executor(&pool));
    }
    EXPECT_EQ(meter.result(), expected);
  }
}

TEST(Score, RefusesSmallImagesAndWrongShapes) {
  const Image image = testing::flat_image({128, 128}, 3, 9);
  EXPECT_THROW(ScoreMeter{image.view().rows(0, 127)}, Error);
  EXPECT_THROW(ScoreMeter{testing::flat_image({127, 128}, 3, 9)}, Error);
  for (const Size size : {Size{129, 128}, {128, 129}, {128, 127}}) {
    EXPECT_THROW(measure_score(image, testing::flat_image(size, 3, 9), Executor()), Error);
  }
}

// The values are the definition's, computed with NumPy in double precision.
TEST(Score, GivesTheReferenceValues) {
  const std::pair<const char*, std::array<double, 4>> references[] = {
      {"lossless/kodak-24.png", {42.19, 73.26, 84.78, 89.11}},
      {"lossless/cid22-1001682.png", {39.86, 74.13, 86.24, 90.74}}};
  constexpr std::array kQualities = {25, 75, 92, 97};
  for (const auto& [name, scores] : references) {
    const auto path = testing::corpus_path(name);
    if (!exists(path)) GTEST_SKIP() << "The corpus is absent.";
    const Image image = testing::read_image(testing::load_file(path));
    for (size_t i = 0; i < scores.size(); ++i) {
      EXPECT_NEAR(measure_score(image, through_jpeg(image, kQualities[i]), Executor()), scores[i],
                  0.01)
          << name;
    }
  }
}

}  // namespace
}  // namespace tessera::metrics
