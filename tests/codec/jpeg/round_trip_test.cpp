#include <random>

#include "codec/base/thread_pool.h"
#include "codec/jpeg/bit_account.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/simd_targets.h"

namespace tessera::jpeg {
namespace {

// Photos, and content at the extremes of what the DCT and the entropy coder must hold.
Image any_content(Size size, int channels, std::mt19937& random) {
  const unsigned kind = random() % 7;
  if (kind == 0) return synthetic_photo(size, channels, random());
  if (kind == 1) return noise_image(size, channels, random());
  if (kind == 2) return flat_image(size, channels, random() % 2 * 255);
  Image image(size, channels);
  const int cell = 1 << random() % 5;
  for (int y = 0; y < size.height; ++y) {
    for (size_t i = 0; i < image.row_bytes(); ++i) {
      const size_t x = i / channels;
      const bool checker = (x / cell + y / cell) % 2 == 0;
      const bool on = kind == 3   ? checker
                      : kind == 4 ? checker == (i % channels == 2)
                      : kind == 5 ? random() % 2 == 0
                                  : random() % 200 == 0;
      image.row(y)[i] = on ? 255 : 0;
    }
  }
  return image;
}

EncodeSettings any_settings(int quality, std::mt19937& random) {
  EncodeSettings settings = {.quality = quality, .effort = kEfforts[random() % 3]};
  if (random() % 4 != 0) settings.subsampling = static_cast<Subsampling>(random() % 3);
  const unsigned coding = random() % 4;
  if (coding < 2) settings.huffman = static_cast<Huffman>(coding);
  if (coding == 2) settings.progressive = true;
  return settings;
}

void expect_decoders_agree(const Bytes& stream, Size size) {
  const PeerDecoded theirs = libjpeg_decode(stream);
  EXPECT_EQ(theirs.warnings, 0);
  EXPECT_EQ(theirs.image.size(), size);
  EXPECT_TRUE(same_pixels(decoded(stream), theirs.image));
}

TEST(RoundTrip, LibjpegAgreesWithOurDecoderOnAnyStreamOfOurs) {
  std::mt19937 random(2);
  for (int run = 0; run < 900; ++run) {
    const int longest = run < 100 ? 3 : run % 10 == 0 ? 300 : 40;
    const Size size = {static_cast<int>(1 + random() % longest),
                       static_cast<int>(1 + random() % std::min(longest, 50))};
    const Image image = any_content(size, random() % 4 == 0 ? 1 : 3, random);
    SCOPED_TRACE("run " + std::to_string(run));
    expect_decoders_agree(encoded(image, any_settings(1 + run % 100, random)), size);
  }
}

TEST(RoundTrip, BytesDoNotDependOnTheThreadCount) {
  std::mt19937 random(3);
  ThreadPool two(2);
  ThreadPool five(5);
  for (int run = 0; run < 18; ++run) {
    // Narrow and tall, for several strips from few pixels.
    const Size size = {static_cast<int>(1 + random() % 270),
                       static_cast<int>(2100 + random() % 900)};
    const Image image = any_content(size, run % 6 == 0 ? 1 : 3, random);
    const EncodeSettings settings = any_settings(static_cast<int>(1 + random() % 100), random);
    SCOPED_TRACE("run " + std::to_string(run));
    const Bytes alone = encoded(image, settings);
    EXPECT_TRUE(encode(image, settings, Executor(&two)).stream == alone);
    EXPECT_TRUE(encode(image, settings, Executor(&five)).stream == alone);
    expect_decoders_agree(alone, size);
  }
}

TEST(RoundTrip, QualityOneHundredIsNearlyExactOnAnyContent) {
  std::mt19937 random(4);
  for (int run = 0; run < 60; ++run) {
    const Size size = {static_cast<int>(8 + random() % 280), static_cast<int>(8 + random() % 30)};
    const Image image = any_content(size, run % 2 == 0 ? 1 : 3, random);
    const EncodeSettings settings = {100, kEfforts[run % 3], Subsampling::k444};
    EXPECT_GT(psnr_of(encoded(image, settings), image), 47) << run;
  }
}

TEST(RoundTrip, EveryTargetGivesTheSamePicture) {
  const Image image = synthetic_photo({301, 83}, 3);
  for (const Effort effort : kEfforts) {
    const Bytes expected = encoded(image, {.effort = effort});
    // Fused multiplies round differently, which can tip a level. At `balanced`, a narrower vector
    // also searches fewer positions: see `TrellisTables::least_gain`.
    const bool depends_on_width = effort == Effort::kBalanced;
    for_each_simd_target([&] {
      const Bytes stream = encoded(image, {.effort = effort});
      EXPECT_NEAR(stream.size(), expected.size(),
                  (depends_on_width ? 0.01 : 0.005) * expected.size());
      EXPECT_NEAR(psnr_of(stream, image), psnr_of(expected, image), depends_on_width ? 0.12 : 0.05);
      expect_decoders_agree(stream, image.size());
    });
  }
}

TEST(RoundTrip, TheLongestSidesWork) {
  for (const Size size : {Size{65'500, 1}, Size{1, 65'500}}) {
    const Image image = noise_image(size, 3);
    for (const Effort effort : kEfforts)
      expect_decoders_agree(encoded(image, {.effort = effort}), size);
  }
  const Image too_long = flat_image({65'501, 1}, 1, 0);
  EXPECT_EQ(error_of([&] { encoded(too_long, {}); }).kind(), ErrorKind::kInvalidArgument);
}

TEST(RoundTrip, ARunOfEmptyBlocksMayPassItsLongestCode) {
  const Image image = flat_image({1600, 1400}, 1, 90);  // 35,000 blocks
  expect_decoders_agree(encoded(image, {.progressive = true}), image.size());
}

TEST(Coding, ChangesTheSizeButNotThePixels) {
  const Image image = synthetic_photo({500, 400}, 3);
  const Bytes standard = encoded(image, {.effort = Effort::kFast});
  const Bytes optimized = encoded(image, {.effort = Effort::kFast, .huffman = Huffman::kOptimized});
  const Bytes progressive = encoded(image, {.effort = Effort::kFast, .progressive = true});
  EXPECT_LT(optimized.size(), standard.size());
  EXPECT_LT(progressive.size(), standard.size());
  EXPECT_TRUE(same_pixels(decoded(optimized), decoded(standard)));
  EXPECT_TRUE(same_pixels(decoded(progressive), decoded(standard)));
}

TEST(Coding, ContradictionsAreRefused) {
  const Image image = flat_image({8, 8}, 3, 0);
  for (const EncodeSettings& settings :
       {EncodeSettings{.quality = 0}, EncodeSettings{.quality = 101},
        EncodeSettings{.huffman = Huffman::kStandard, .progressive = true}}) {
    EXPECT_EQ(error_of([&] { encoded(image, settings); }).kind(), ErrorKind::kInvalidArgument);
  }
}

TEST(Coding, StopsWhenTold) {
  const Image image = synthetic_photo({64, 64}, 3);
  const Bytes stream = encoded(image, {});
  const Executor stopped(nullptr, [] { return true; });
  EXPECT_EQ(error_of([&] { encode(image, {}, stopped); }).kind(), ErrorKind::kCancelled);
  EXPECT_EQ(error_of([&] { decode(stream, {}, stopped); }).kind(), ErrorKind::kCancelled);
}

TEST(BitAccount, AddsUpToTheFile) {
  const Image image = synthetic_photo({200, 150}, 3);
  for (const bool progressive : {false, true}) {
    const Bytes stream = encoded(image, {.progressive = progressive});
    const BitAccount account = account_bits(stream, Executor());
    ASSERT_EQ(account.channels.size(), 3U);
    uint64_t total = account.metadata + account.headers + account.framing;
    for (const ChannelBits& channel : account.channels) total += channel.dc + channel.ac;
    EXPECT_EQ(total, 8 * stream.size());
    EXPECT_EQ(account.metadata, 8U * 18);  // the JFIF segment
    EXPECT_LT(account.framing, total / 30);
    EXPECT_GT(account.channels[0].ac, account.channels[1].ac);
  }
}

}  // namespace
}  // namespace tessera::jpeg
