#include <algorithm>
#include <random>

#include "codec/jpeg/review.h"
#include "tests/codec/jpeg/helpers.h"

namespace tessera::jpeg {
namespace {

size_t marker_offset(const Bytes& stream, uint8_t marker) {
  return as_text(stream).find(as_text(Bytes{0xFF, marker}));
}

TEST(Decoder, EqualsLibjpegOnLibjpegsStreams) {
  std::mt19937 random(5);
  for (const Size blocks : {Size{1, 1}, {2, 1}, {1, 2}, {2, 2}, {4, 1}, {4, 2}, {3, 1}, {1, 4}}) {
    for (int run = 0; run < 16; ++run) {
      const Size size = {static_cast<int>(1 + random() % 90), static_cast<int>(1 + random() % 70)};
      const Image image = run % 2 == 0 ? noise_image(size, 3, run) : synthetic_photo(size, 3, run);
      const Bytes stream = libjpeg_encode(
          image, {static_cast<int>(1 + random() % 100), blocks, true, run / 2 % 2 == 0, run / 4});
      EXPECT_TRUE(same_pixels(decoded(stream), libjpeg_decode(stream).image))
          << blocks.width << "x" << blocks.height << " run " << run;
    }
  }
}

TEST(Decoder, RefusesEveryCutOffStream) {
  const Image image = synthetic_photo({40, 24}, 3);
  for (const bool progressive : {false, true}) {
    const Bytes stream = encoded(image, {.progressive = progressive});
    for (size_t size = 2; size + 2 < stream.size(); ++size) {
      EXPECT_EQ(error_of([&] { decoded(ByteSpan(stream).first(size)); }).kind(),
                ErrorKind::kUnprocessable)
          << size;
    }
  }
}

TEST(Decoder, JudgesSizeFromTheHeader) {
  Bytes stream = encoded(flat_image({8, 8}, 1, 0), {});
  std::fill_n(&stream[marker_offset(stream, 0xC0) + 5], 4, 0xEA);  // 60,138 a side
  EXPECT_EQ(error_of([&] { decoded(stream); }).kind(), ErrorKind::kTooLarge);
}

TEST(Decoder, RefusesSpareRestartMarkersBeforeStoringThem) {
  Bytes stream = encoded(flat_image({8, 8}, 1, 0), {.progressive = false});
  stream.insert(stream.end() - 2, {0xFF, 0xD0, 0xFF, 0xD1});
  EXPECT_STREQ(error_of([&] { decoded(stream); }).what(),
               "The JPEG has an invalid number of restart markers.");
}

TEST(CrossCheck, PassesAGoodStreamAndMeasuresIt) {
  const Image image = synthetic_photo({1100, 700}, 3);  // more than one band
  for (const bool progressive : {false, true}) {
    const Bytes stream = encoded(image, {.progressive = progressive});
    const Review result = review(stream, image, {}, Executor());
    EXPECT_TRUE(result.cross_check->ok) << result.cross_check->problem;
    EXPECT_EQ(result.cross_check->max_difference, 0);
    EXPECT_TRUE(result.cross_check->reference.starts_with("libjpeg-turbo "));
    EXPECT_NEAR(*result.fidelity->psnr, psnr_of(stream, image), 1e-6);
  }
}

TEST(CrossCheck, CatchesAStreamDamagedOnPurpose) {
  const Image image = synthetic_photo({160, 120}, 3);
  for (const bool progressive : {false, true}) {
    const Bytes good = encoded(image, {.progressive = progressive});
    const auto middle = static_cast<ptrdiff_t>(good.size() / 2);
    std::vector<Bytes> damaged(4, good);
    damaged[0].resize(middle);
    damaged[1].erase(damaged[1].begin() + middle, damaged[1].begin() + middle * 3 / 2);
    damaged[2].insert(damaged[2].begin() + middle, {0xFF, 0xD3});
    damaged[3].insert(damaged[3].end() - 2, 12, 0x55);
    for (const Bytes& stream : damaged) {
      SCOPED_TRACE(&stream - damaged.data() + (progressive ? 10 : 0));
      const Review result = review(stream, image, {}, Executor());
      EXPECT_FALSE(result.cross_check->ok);
      EXPECT_FALSE(result.cross_check->problem.empty());
      EXPECT_FALSE(result.fidelity);
    }
  }
}

TEST(CrossCheck, CatchesSamplesThatDiffer) {
  // Steps far larger than the levels were made for overflow each decoder in its own way.
  const Image image = noise_image({64, 64}, 1);
  Bytes stream = encoded(image, {.quality = 100, .effort = Effort::kFast});
  std::fill_n(&stream[marker_offset(stream, 0xDB) + 5], 64, 255);
  const Review result = review(stream, image, {}, Executor());
  EXPECT_FALSE(result.cross_check->ok);
  EXPECT_GT(result.cross_check->max_difference, 0);
}

}  // namespace
}  // namespace tessera::jpeg
