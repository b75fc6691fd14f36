#include "codec/image/row_resizer.h"

#include <random>

#include "codec/base/thread_pool.h"
#include "codec/image/resize_pixels.h"
#include "tests/support/simd_targets.h"

namespace tessera {
namespace {

Pixels random_samples(Size size, SampleFormat format, std::mt19937& random) {
  Pixels pixels(size, format);
  std::generate_n(pixels.row(0), size.pixels() * format.pixel_bytes(), [&] { return random(); });
  return pixels;
}

bool same_samples(const Pixels& a, const Pixels& b) {
  return a.size() == b.size() && std::ranges::equal(a.view().samples(), b.view().samples());
}

TEST(RowResizer, GivesTheSamePixelsWhateverTheStrips) {
  ThreadPool pool(2);
  testing::for_each_simd_target([&] {
    std::mt19937 random(3);
    const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
    for (int trial = 0; trial < 60; ++trial) {
      const SampleFormat format = {trial % 2 == 0 ? 3 : 1, trial % 3 == 0, trial % 5 == 0 ? 16 : 8};
      const Size size = {up_to(trial % 4 == 0 ? 9 : 90), up_to(220)};
      const Pixels input = random_samples(size, format, random);
      const ResizePlan plan = plan_resize(size, {up_to(size.width), up_to(size.height)},
                                          trial % 7 < 4 ? Fit::kCover : Fit::kInside, {0.3, 0.8});
      const Pixels whole = resize(input, plan, Executor());

      RowResizer resizer(size, format, plan);
      for (int top = 0, rows = 0; top < size.height; top += rows) {
        rows = std::min(up_to(trial + 1), size.height - top);
        resizer.add_rows(input.view().rows(top, rows), Executor(&pool));
      }
      EXPECT_TRUE(same_samples(resizer.take(), whole)) << trial;

      int next = 0;
      const auto read = [&](uint8_t* rows, int count) {
        std::ranges::copy(input.view().rows(std::exchange(next, next + count), count).samples(),
                          rows);
      };
      EXPECT_TRUE(same_samples(resize_while_reading(size, format, plan, read,
                                                    Executor(trial % 2 == 0 ? &pool : nullptr)),
                               whole))
          << trial;
    }
  });
}

TEST(RowResizer, LetsNothingInFromOutsideACrop) {
  Pixels framed({60, 50}, {1});
  std::fill_n(framed.row(0), 60 * 50, 0);
  for (int y = 10; y < 40; ++y) std::fill_n(framed.row(y) + 7, 42, 200);
  const Region crop = {7 / 60.0, 10 / 50.0, 42 / 60.0, 30 / 50.0};
  const Pixels small = resize(framed, {{14, 10}, crop, crop}, Executor());
  EXPECT_EQ(std::ranges::count(small.view().samples(), 200), 140);
}

}  // namespace
}  // namespace tessera
