#include <cmath>
#include <numbers>
#include <random>

#include "codec/base/thread_pool.h"
#include "codec/jpeg/decoder/shrink.h"
#include "codec/jpeg/decoder/shrink_kernels.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/libjpeg_peer.h"
#include "tests/support/simd_targets.h"

namespace tessera::formats {
namespace {

// Rings whose frequency rises to half a cycle a pixel, or with a period, stripes.
Image fine_pattern(Size size, int channels, double period = 0) {
  Image image(size, channels);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const double cycles =
          period > 0 ? (x + y / 7.0) / period : (x * x + y * y) / (4.0 * size.width);
      std::fill_n(image.row(y) + x * channels, channels,
                  std::lround(127.5 + 120 * std::cos(2 * std::numbers::pi * cycles)));
    }
  }
  return image;
}

double psnr_against_full_decode(const Bytes& file, const ResizePlan& plan) {
  const Picture small = read(file, {.limits = {}, .resize = plan});
  EXPECT_TRUE(small.shows(plan));
  return plain_psnr(small.pixels.view(), resize(read(file).pixels.view(), plan, Executor()));
}

TEST(ShrunkJpeg, ShowsNoMoreMoireThanAFullDecodeAndLanczos) {
  for (const double period : {0.0, 2.0, 3.1, 4.3, 7.7, 8.4, 15.0}) {
    const Size size = {1003, 397};
    const Bytes file = libjpeg_encode(fine_pattern(size, period == 3.1 ? 1 : 3, period), {92});
    for (const int width : {1, 17, 48, 64, 100, 125, 167, 250, 251, 334, 445, 501, 700}) {
      EXPECT_GT(psnr_against_full_decode(file, plan_resize(size, {width, 0}, Fit::kInside)), 48)
          << "period " << period << ", width " << width;
    }
  }
}

TEST(ShrunkJpeg, AgreesWithAFullDecodeInEveryLayoutAndOnEveryTarget) {
  const Size size = {403, 301};
  const Region crop = {40.0 / 403, 100.0 / 301, 300.0 / 403, 180.0 / 301};
  for (const Size sampling : {Size{1, 1}, {2, 2}, {2, 1}, {1, 2}, {4, 1}}) {
    const Bytes file = libjpeg_encode(
        synthetic_photo(size, 3),
        {.quality = 90, .luma_blocks = sampling, .progressive = sampling.height == 2});
    testing::for_each_simd_target([&] {
      for (const ResizePlan& plan : {ResizePlan{{201, 150}, {}},
                                     {{143, 107}, {}},
                                     {{99, 73}, {}},
                                     {{31, 3}, {}},
                                     {{50, 30}, crop, crop},
                                     plan_resize(size, {40, 60}, Fit::kCover, {1, 0})}) {
        ASSERT_TRUE(jpeg::is_steep(size, plan));
        EXPECT_GT(psnr_against_full_decode(file, plan), 47)
            << sampling.width << sampling.height << " " << plan.size.width;
      }
    });
  }
}

TEST(ShrunkJpeg, IsExactWhereTheReductionIsMildOrTheFileIsOdd) {
  const Bytes intact = libjpeg_encode(synthetic_photo({403, 301}, 3), {});
  const ByteSpan unended = ByteSpan(intact).first(intact.size() - 2);
  const Picture whole = read(intact);
  for (const auto& [file, width] :
       {std::pair(ByteSpan(intact), 202), {unended, 202}, {unended, 30}}) {
    const ResizePlan plan = plan_resize({403, 301}, {width, 0}, Fit::kInside);
    EXPECT_TRUE(same_pixels(read(file, {.limits = {}, .resize = plan}).pixels.view(),
                            resize(whole.pixels.view(), plan, Executor())));
  }
}

TEST(ShrunkJpeg, IsTheSameOnAnyNumberOfThreads) {
  ThreadPool pool(3);
  for (const int height : {9, 48, 49, 301}) {
    const Bytes file =
        libjpeg_encode(synthetic_photo({403, height}, 3), {.progressive = height % 2 == 1});
    const jpeg::ParsedStream stream = jpeg::parse_stream(file, {});
    const ResizePlan plan = {{150, height / 3}, {}};
    EXPECT_TRUE(same_pixels(jpeg::shrink(stream, plan, Executor(&pool)).view(),
                            jpeg::shrink(stream, plan, Executor()).view()))
        << height;
  }
}

TEST(ShrunkJpeg, FiltersDownAsThePlainKernelDoes) {
  constexpr size_t kHalf = 64;
  const auto sums_by = [](const auto& kernel) {
    std::mt19937 random(5);
    jpeg::BlockRow blocks(13);
    jpeg::QuantTable steps{};
    for (auto& step : steps) step = 1 + random() % 255;
    for (int x = 0; x < 13; ++x) {
      for (int i = 0; i < (x < 8 ? 32 : 64); ++i)
        blocks.block(x)[i / 8 * jpeg::BlockRow::kRowStride + i % 8] =
            static_cast<int16_t>(random());
    }
    Buffer<int32_t> sums(3 * 2 * kHalf);
    std::ranges::fill(sums.span(), 7);
    std::vector<jpeg::DownTap> taps(3);
    for (size_t i = 0; i < taps.size(); ++i) {
      taps[i].sums = &sums[2 * kHalf * i];
      for (int16_t& weight : taps[i].weights)
        weight = static_cast<int16_t>(random() % 40'000 - 20'000);
    }
    kernel(blocks, steps, taps, kHalf);
    EXPECT_EQ(std::count(blocks.block(0), blocks.block(0) + 64 * blocks.blocks(), 0),
              64 * blocks.blocks());
    return std::vector(sums.data(), sums.data() + sums.size());
  };
  const auto plain = sums_by(jpeg::plain_add_block_row);
  testing::for_each_simd_target([&] { EXPECT_EQ(sums_by(jpeg::add_block_row), plain); });
}

}  // namespace
}  // namespace tessera::formats
