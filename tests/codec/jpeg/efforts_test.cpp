#include <cmath>

#include "codec/jpeg/source.h"
#include "codec/metrics/fidelity.h"
#include "codec/metrics/score.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/corpus.h"
#include "tests/support/read_image.h"

namespace tessera::jpeg {
namespace {

// Strokes two pixels wide, as in small print.
Image print_image(std::array<uint8_t, 3> ink, std::array<uint8_t, 3> paper) {
  Image image({256, 128}, 3);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const bool inked = x < 128 && y % 16 < 11 && (x * x / 7 + x) % 13 < 4;
      std::ranges::copy(inked ? ink : paper, image.row(y) + 3 * x);
    }
  }
  return image;
}

// The root mean square error of the light that a screen gives, on the scale of its samples.
double lightness_error(ImageView a, ImageView b) {
  const auto lightness = [](const uint8_t* pixel) {
    const auto linear = [&](int c) { return std::pow(pixel[c], 2.2); };
    return std::pow(0.2126 * linear(0) + 0.7152 * linear(1) + 0.0722 * linear(2), 1 / 2.2);
  };
  double sum = 0;
  for (size_t i = 0; i < a.samples().size(); i += 3) {
    sum += std::pow(lightness(a.data + i) - lightness(b.data + i), 2);
  }
  return std::sqrt(sum / static_cast<double>(a.size().pixels()));
}

TEST(Efforts, SizeRisesWithQuality) {
  const Image image = synthetic_photo({320, 240}, 3);
  for (const Effort effort : kEfforts) {
    size_t previous = 0;
    for (int quality = 1; quality <= 100; ++quality) {
      const size_t size = encoded(image, {quality, effort}).size();
      // At the very bottom every step is 255 and only the tables' own bytes differ.
      EXPECT_GE(size + (quality <= 5 ? 8 : 0), previous) << quality;
      previous = size;
    }
  }
}

TEST(Efforts, MoreEffortTakesFewerBytesForTheSameLook) {
  const Image image = synthetic_photo({640, 480}, 3);
  const auto ssim = [&](const Bytes& stream) {
    return *metrics::measure_fidelity(image, decoded(stream), metrics::Level::kBasic, Executor())
                .ssim;
  };
  const Bytes fast = encoded(image, {75, Effort::kFast, {}, Huffman::kOptimized});
  const Bytes balanced = encoded(image, {75, Effort::kBalanced});
  const Bytes best = encoded(image, {75, Effort::kMax});
  EXPECT_LT(balanced.size(), fast.size());
  EXPECT_LT(best.size(), balanced.size());
  EXPECT_NEAR(ssim(balanced), ssim(fast), 0.01);
  EXPECT_NEAR(ssim(best), ssim(fast), 0.01);
}

// None of these photos was fitted on.
TEST(Efforts, AQualityScoresAsLibjpegsDoesInFarFewerBytes) {
  for (const int quality : {55, 75, 88}) {
    double gap = 0;
    double share = 0;
    for (const char* name : {"lossless/kodak-04.png", "lossless/kodak-19.png",
                             "previews/iphone-5.png", "camera-crops/sony-h9.jpg"}) {
      if (!exists(corpus_path(name))) GTEST_SKIP() << "The corpus is absent.";
      const Image image = read_image(load_file(corpus_path(name)));
      const Bytes ours = encoded(image, {quality});
      const Bytes theirs = libjpeg_encode(image, {.quality = quality, .optimize = true});
      gap += metrics::measure_score(image, decoded(ours), Executor()) / 4;
      gap -= metrics::measure_score(image, decoded(theirs), Executor()) / 4;
      share += static_cast<double>(ours.size()) / static_cast<double>(theirs.size()) / 4;
    }
    EXPECT_NEAR(gap, 0, 2.5) << quality;
    EXPECT_LT(share, 0.88) << quality;
  }
}

TEST(Efforts, GreyBesideColourTakesNoTint) {
  const Image image = print_image({250, 40, 0}, {150, 150, 150});
  for (int quality = 10; quality <= 100; quality += 3) {
    const Image result = decoded(encoded(image, {quality, Effort::kBalanced, Subsampling::k420}));
    const uint8_t* pixel = result.row(72) + 3 * 136;  // in the first MCU past the print
    EXPECT_TRUE(pixel[0] == pixel[1] && pixel[1] == pixel[2]) << quality;
  }
}

TEST(Efforts, ColouredPrintGetsFullChromaAndAPhotoDoesNot) {
  const auto chosen = [](ImageView image) { return encode(image, {}, Executor()).subsampling; };
  EXPECT_EQ(chosen(print_image({230, 0, 0}, {255, 255, 255})), Subsampling::k444);
  EXPECT_EQ(chosen(print_image({0, 0, 0}, {255, 255, 255})), Subsampling::k420);
  EXPECT_EQ(chosen(synthetic_photo({1024, 768}, 3)), Subsampling::k420);
}

TEST(Efforts, SubsampledRedKeepsItsLightness) {
  const Image image = print_image({220, 20, 20}, {40, 40, 60});
  const auto error = [&](Effort effort) {
    return lightness_error(image, decoded(encoded(image, {90, effort, Subsampling::k420})));
  };
  EXPECT_LT(error(Effort::kBalanced), error(Effort::kFast) / 2);
}

TEST(Efforts, PureWhiteAndBlackStayPure) {
  for (const uint8_t paper : {0, 255}) {
    const Image image = print_image({128, 128, 128}, {paper, paper, paper});
    for (int quality = 20; quality <= 100; ++quality) {
      EXPECT_EQ(decoded(encoded(image, {quality})).row(64)[3 * 200], paper) << quality;
    }
  }
}

TEST(Efforts, ASourcesLostPrecisionIsNotPaidForAgain) {
  const Bytes file =
      libjpeg_encode(synthetic_photo({512, 384}, 3), {.quality = 70, .optimize = true});
  const Image pixels = decoded(file);
  const auto source = describe_source(file, Orientation::kUpright)->quantization;
  const Encoded again = encode(pixels, {.quality = 98, .source = source}, Executor());
  EXPECT_EQ(again.subsampling, Subsampling::k420);
  EXPECT_EQ(describe_source(again.stream, Orientation::kUpright)->quantization->tables,
            source->tables);
  EXPECT_LT(again.stream.size(), 1.03 * file.size());
  EXPECT_GT(psnr_of(again.stream, pixels), 45);
  EXPECT_GT(encoded(pixels, {.quality = 98}).size(), 1.5 * file.size());
}

}  // namespace
}  // namespace tessera::jpeg
