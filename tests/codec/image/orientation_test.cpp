#include "codec/image/orientation.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "codec/base/thread_pool.h"
#include "codec/image/moves.h"
#include "tests/support/simd_targets.h"
#include "tests/support/test_images.h"
#include "tests/support/tools.h"

namespace tessera {
namespace {

// EXIF defines each orientation by where the stored first row and first column are shown.
Image plain_orient(ImageView stored, int exif) {
  const bool swapped = exif >= 5;
  Image shown(swapped ? Size{stored.height, stored.width} : stored.size(), stored.channels);
  for (int row = 0; row < stored.height; ++row) {
    for (int column = 0; column < stored.width; ++column) {
      int x = swapped ? row : column, y = swapped ? column : row;
      if (exif == 2 || exif == 3 || exif == 6 || exif == 7) x = shown.width() - 1 - x;
      if (exif == 3 || exif == 4 || exif == 7 || exif == 8) y = shown.height() - 1 - y;
      std::copy_n(stored.row(row) + column * stored.channels, stored.channels,
                  shown.row(y) + x * stored.channels);
    }
  }
  return shown;
}

TEST(Orientation, MatchesAPlainReferenceOnEveryTarget) {
  ThreadPool pool(2);
  testing::for_each_simd_target([&] {
    for (const Size size : {Size{1, 1}, {2, 9}, {20, 20}, {37, 4}, {5, 41}, {261, 135}}) {
      for (const int channels : {1, 3}) {
        const Image stored = testing::noise_image(size, channels);
        for (int exif = 1; exif <= 8; ++exif) {
          EXPECT_TRUE(testing::same_pixels(orient(stored, Orientation{exif}, Executor(&pool)),
                                           plain_orient(stored, exif)))
              << size.width << "x" << size.height << "x" << channels << ", orientation " << exif;
        }
      }
    }
  });
}

TEST(Orientation, CombinesAndInvertsAsPixelsDo) {
  const Image stored = testing::noise_image({4, 8}, 1);
  for (int first = 1; first <= 8; ++first) {
    const Image once = plain_orient(stored, first);
    EXPECT_TRUE(testing::same_pixels(orient(once, inverse(Orientation{first}), {}), stored));
    const Region pixel = oriented_region({0.25, 0.25, 0.25, 0.125}, Orientation{first});
    EXPECT_EQ(once.row(static_cast<int>(
                  pixel.top * once.height()))[static_cast<int>(pixel.left * once.width())],
              stored.row(2)[1]);
    for (int second = 1; second <= 8; ++second) {
      const Orientation both = combined(Orientation{first}, Orientation{second});
      EXPECT_TRUE(testing::same_pixels(orient(stored, both, {}), plain_orient(once, second)));
    }
  }
}

TEST(Orientation, AgreesWithImageMagick) {
  const Image stored = testing::noise_image({7, 5}, 3);
  int exif = 0;
  for (const std::string name : {"TopLeft", "TopRight", "BottomRight", "BottomLeft", "LeftTop",
                                 "RightTop", "RightBottom", "LeftBottom"}) {
    const Bytes shown = testing::convert_image(stored, "-orient " + name + " -auto-orient ppm:-");
    EXPECT_TRUE(testing::same_pixels(orient(stored, Orientation{++exif}, Executor()),
                                     testing::magick_decode(shown, 3)))
        << name;
  }
}

}  // namespace
}  // namespace tessera
