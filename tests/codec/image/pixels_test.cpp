// Resizing and turning pixels with alpha or 16 bits.

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "codec/image/lanczos.h"
#include "codec/image/orient_pixels.h"
#include "codec/image/resize_pixels.h"
#include "tests/support/simd_targets.h"
#include "tests/support/test_images.h"

namespace tessera {
namespace {

constexpr std::array<SampleFormat, 6> kRichFormats = {
    {{1, true, 8}, {3, true, 8}, {1, false, 16}, {3, false, 10}, {1, true, 16}, {3, true, 16}}};

Pixels noise_pixels(Size size, SampleFormat format, uint32_t seed) {
  return {testing::noise_image(size, format.pixel_bytes(), seed), format};
}

double value_at(const Pixels& pixels, int x, int y, int c) {
  const int index = x * pixels.format().channels() + c;
  return pixels.format().wide() ? pixels.wide_row(y)[index] : pixels.row(y)[index];
}

// The filter's sums of each colour times alpha, and of alpha.
std::array<double, 4> weighted_sums(const Pixels& input, const AxisFilter& across,
                                    const AxisFilter& down, int x, int y) {
  const SampleFormat format = input.format();
  const AxisFilter::Window columns = across.windows[x], rows = down.windows[y];
  std::array<double, 4> sums{};
  for (int j = 0; j < rows.count; ++j) {
    for (int i = 0; i < columns.count; ++i) {
      const auto at = [&](int c) { return value_at(input, columns.first + i, rows.first + j, c); };
      const double weight = double{across.weights[columns.offset + i]} *
                            down.weights[rows.offset + j] * (format.alpha ? at(format.colours) : 1);
      for (int c = 0; c < format.colours; ++c) sums[c] += weight * at(c);
      sums[format.colours] += weight;
    }
  }
  return sums;
}

double largest_weighted_error(const Pixels& input, const ResizePlan& plan, const Pixels& resized) {
  const SampleFormat format = input.format();
  const double most = format.wide() ? 65535 : 255;
  const Region& part = plan.source;
  const auto across = lanczos_filter(input.size().width, part.left, part.width, plan.size.width);
  const auto down = lanczos_filter(input.size().height, part.top, part.height, plan.size.height);
  double largest = 0;
  for (int y = 0; y < plan.size.height; ++y) {
    for (int x = 0; x < plan.size.width; ++x) {
      const auto sums = weighted_sums(input, across, down, x, y);
      const double alpha = sums[format.colours];
      // Dividing by a faint alpha magnifies the rounding of floats.
      const bool faint = format.alpha && alpha < most / 8;
      for (int c = faint ? format.colours : 0; c < format.channels(); ++c) {
        const double exact = std::clamp(c < format.colours ? sums[c] / alpha : alpha, 0.0, most);
        largest = std::max(largest, std::abs(exact - value_at(resized, x, y, c)));
      }
    }
  }
  return largest;
}

TEST(ResizePixels, IsTheRoundedDefinitionOnEveryTarget) {
  testing::for_each_simd_target([] {
    std::mt19937 random(2);
    const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
    for (int round = 0; round < 48; ++round) {
      const int most = round < 18 ? 6 : 60;
      const SampleFormat format = kRichFormats[round % 6];
      const Pixels input = noise_pixels({up_to(most), up_to(most)}, format, round);
      const Size bounds = {up_to(input.size().width), up_to(input.size().height)};
      const ResizePlan plan = plan_resize(input.size(), bounds, Fit{round / 6 % 2});
      const Pixels resized = resize(input, plan, Executor());
      ASSERT_EQ(resized.format(), format);
      EXPECT_LT(largest_weighted_error(input, plan, resized), 0.55) << "round " << round;
    }
  });
}

TEST(ResizePixels, WhatCannotBeSeenLeavesNoFringe) {
  Pixels sticker({40, 8}, {3, true});
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < 40; ++x) {
      std::ranges::copy(x < 21 ? Bytes{200, 0, 0, 255} : Bytes{0, 255, 0, 0},
                        sticker.row(y) + 4 * x);
    }
  }
  const Pixels small = resize(sticker, {{13, 3}, {}}, Executor());
  for (int x = 0; x < 13; ++x) {
    const uint8_t* pixel = small.row(1) + 4 * x;
    EXPECT_EQ(Bytes(pixel, pixel + 3), (pixel[3] > 0 ? Bytes{200, 0, 0} : Bytes{0, 0, 0})) << x;
  }
}

TEST(OrientPixels, MovesEachByteAsAGreyImageIsMoved) {
  const auto plane = [](const Pixels& pixels, int byte) {
    Image grey(pixels.size(), 1);
    for (size_t i = 0; i < grey.samples().size(); ++i) {
      grey.samples()[i] = pixels.row(0)[i * pixels.format().pixel_bytes() + byte];
    }
    return grey;
  };
  for (const SampleFormat format : kRichFormats) {
    const Pixels stored = noise_pixels({70, 37}, format, 1);
    for (int turn = 1; turn <= 8; ++turn) {
      const Pixels upright = orient(stored, Orientation{turn}, Executor());
      for (int byte = 0; byte < format.pixel_bytes(); ++byte) {
        EXPECT_TRUE(testing::same_pixels(
            plane(upright, byte), orient(plane(stored, byte), Orientation{turn}, Executor())));
      }
    }
  }
}

}  // namespace
}  // namespace tessera
