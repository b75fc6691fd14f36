// Qualities, targets and measures of WebP, AVIF and PNG.

#include <gtest/gtest.h>

#include "codec/formats/colour/colour_space.h"
#include "codec/metrics/score.h"
#include "tests/codec/writers/pictures.h"
#include "tests/support/read_image.h"

namespace tessera {
namespace {

using namespace tessera::testing;

Image laid_on(ByteSpan file, uint8_t level) {
  const formats::DecodeSettings settings = {
      .limits = {}, .conversion = formats::Conversion::to_plain({level, level, level})};
  return formats::local_decoder().decode(file, settings, {}).pixels.take();
}

std::string xmp_with(const std::string& attribute) {
  return "<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF "
         "xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
         "<rdf:Description xmlns:dc='http://purl.org/dc/elements/1.1/' " +
         attribute + "/></rdf:RDF></x:xmpmeta>";
}

class LossyFormat : public ::testing::TestWithParam<std::string> {
 protected:
  Settings settings_ = {.codec = GetParam(), .effort = Effort::kFast};
  Bytes upload_ = as_upload(photo_in({256, 192}, {}));
};

TEST_P(LossyFormat, SizeAndScoreRiseWithQuality) {
  std::pair<size_t, double> last = {0, -1000};
  for (const int quality : {1, 20, 50, 75, 90, 100}) {
    settings_.quality = quality;
    const Bytes file = compress(upload_, settings_).file;
    const double score = metrics::measure_score(read_image(upload_), read_image(file), {});
    EXPECT_GT(file.size(), last.first) << quality;
    EXPECT_GT(score, last.second) << quality;
    last = {file.size(), score};
  }
}

TEST_P(LossyFormat, MaxBytesCountsTheMetadataAndLandsClose) {
  const std::string xmp = xmp_with("dc:source='" + std::string(2000, 'a') + "'");
  const Bytes upload = as_upload(photo_in({256, 192}, {}), {.xmp = xmp});
  for (const size_t most : {4000U, 7000U}) {
    settings_.max_bytes = most;
    const Result result = compress(upload, settings_);
    EXPECT_LE(result.file.size(), most);
    EXPECT_GE(result.file.size(), most * 94 / 100);
    EXPECT_GT(detail<int64_t>(result, "metadata_bytes"), 2000);
  }
  settings_.max_bytes = 2000;
  EXPECT_EQ(refusal_of(upload, settings_), "target_unreachable");
}

TEST_P(LossyFormat, AFloorHoldsOnBlackAndOnWhite) {
  for (const SampleFormat format : {SampleFormat{}, {1}, {3, true}, {3, true, 16}}) {
    const Bytes upload = as_upload(photo_in({160, 128}, format));
    settings_.min_psnr = 35;
    const Result result = compress(upload, settings_);
    const double reported = result.report.fidelity.value().psnr.value();
    EXPECT_GE(reported, 35);
    EXPECT_LT(reported, 36) << "a small picture's score rises in steps";
    if (!format.alpha) continue;
    const auto psnr_on = [&](uint8_t level) {
      return plain_psnr(laid_on(upload, level), laid_on(result.file, level));
    };
    EXPECT_NEAR(reported, std::min(psnr_on(0), psnr_on(255)), 0.1);
  }
}

TEST_P(LossyFormat, AFloorPastEveryQualityIsMetByTheLosslessForm) {
  settings_.min_psnr = 60;
  const Result result = compress(upload_, settings_);
  EXPECT_GE(result.report.fidelity.value().psnr.value_or(99), 60);
  settings_.max_bytes = 5000;
  EXPECT_EQ(refusal_of(upload_, settings_), "target_unreachable");
}

TEST_P(LossyFormat, AResultSentAgainComesBackAsItIs) {
  Warnings warnings;
  const Bytes icc = formats::profile_for(formats::kSrgbChromaticities, 1.8, false, warnings);
  const std::string xmp = xmp_with("dc:source='a scan'");
  for (const SampleFormat format : {SampleFormat{}, {1}, {3, true}, {3, false, 16}}) {
    const formats::Labels labels = {.icc = format.colours == 3 ? icc : ByteSpan(), .xmp = xmp};
    const Bytes upload = as_upload(photo_in({192, 128}, format), labels);
    for (Settings settings : {Settings{.quality = 40}, {.width = 101}, {.max_bytes = 4000}}) {
      settings.codec = GetParam();
      settings.effort = Effort::kFast;
      const Result first = compress(upload, settings);
      const Result again = compress(first.file, settings);
      EXPECT_TRUE(again.file == first.file) << first.file.size() << " to " << again.file.size();
      EXPECT_TRUE(detail<bool>(again, "lossless"));
      EXPECT_EQ(detail<std::string>(again, "subsampling"),
                detail<std::string>(first, "subsampling"));
      EXPECT_EQ(again.report.fidelity.value().mse, 0);
    }
  }
}

TEST_P(LossyFormat, AnUploadIsNotKeptIfAnythingIsToChange) {
  Warnings warnings;
  const Bytes icc = formats::profile_for(formats::kSrgbChromaticities, 1.8, false, warnings);
  const std::string xmp = xmp_with("dc:source='a scan'");
  const Bytes first =
      compress(as_upload(photo_in({128, 128}, {}), {.icc = icc, .xmp = xmp}), settings_).file;
  for (Settings settings : {Settings{.quality = 40},
                            {.max_bytes = first.size() - 1},
                            {.width = 127},
                            {.metadata = MetadataPolicy::kStrip},
                            {.colour = OutputColour::kSrgb},
                            {.lossless = true}}) {
    settings.codec = GetParam();
    settings.effort = Effort::kFast;
    EXPECT_FALSE(compress(first, settings).file == first);
  }
  // As a box after an AVIF's last, or past the end of a WebP.
  Bytes with_more = first;
  append(with_more, as_bytes(std::string_view("\0\0\0\x0E"
                                              "freesecret",
                                              14)));
  EXPECT_EQ(as_text(compress(with_more, settings_).file).find("secret"), std::string::npos);
}

INSTANTIATE_TEST_SUITE_P(All, LossyFormat, ::testing::Values("webp", "avif"),
                         [](const auto& test) { return test.param; });

TEST(WebTargets, WebpStopsShortOfLosslessIfTheFloorAllows) {
  const Bytes upload = as_upload(Pixels(noise_image({96, 96}, 3)));
  const Result near = compress(upload, {.codec = "webp", .min_psnr = 42});
  EXPECT_GE(near.report.fidelity.value().psnr, 42);
  EXPECT_FALSE(detail<bool>(near, "lossless"));
  EXPECT_LT(near.file.size(), compress(upload, {.codec = "webp", .lossless = true}).file.size());
}

TEST(WebTargets, PngMeetsAnyFloorAndFitsOrIsRefused) {
  const Bytes upload = as_upload(photo_in({64, 48}, {}));
  const Bytes file = compress(upload, {.codec = "png"}).file;
  EXPECT_EQ(compress(upload, {.codec = "png", .max_bytes = file.size(), .min_ssim = 0.999}).file,
            file);
  EXPECT_EQ(refusal_of(upload, {.codec = "png", .max_bytes = file.size() - 1}),
            "target_unreachable");
}

}  // namespace
}  // namespace tessera
