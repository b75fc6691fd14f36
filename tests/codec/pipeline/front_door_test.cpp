#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>

#include "codec/formats/envelope/envelope.h"
#include "codec/formats/write_image.h"
#include "codec/jpeg/encode.h"
#include "codec/pipeline/pipeline.h"
#include "tessera/tessera.h"
#include "tests/support/test_images.h"

namespace tessera {
namespace {

class CountingDecoder : public formats::Decoder {
 public:
  formats::PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const override {
    return formats::local_decoder().probe(file, limits);
  }

  formats::Metadata read_metadata(ByteSpan file, const ImageLimits& limits) const override {
    return formats::local_decoder().read_metadata(file, limits);
  }

  formats::Picture decode(ByteSpan file, const formats::DecodeSettings& settings,
                          const Executor& executor) const override {
    ++decodes;
    return formats::local_decoder().decode(file, settings, executor);
  }

  mutable std::atomic<int> decodes = 0;
};

Bytes coarse_jpeg(Size size, Orientation orientation = Orientation::kUpright,
                  Subsampling subsampling = Subsampling::k420) {
  const auto geometry = formats::Geometry::as_stored({.size = size, .orientation = orientation});
  return formats::Envelope({}, {.geometry = geometry}, {})
      .wrap(jpeg::encode(testing::synthetic_photo(size, 3), {40, Effort::kFast, subsampling}, {})
                .stream);
}

bool is_lossless(const Result& result) {
  return std::ranges::count(result.report.output.details,
                            ReportFields::value_type("lossless", true)) == 1;
}

std::string refusal_of(const Settings& settings) {
  try {
    check_settings(settings);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(FrontDoor, GivesACheckedResultAndItsReport) {
  const Bytes upload = formats::write_pnm(testing::synthetic_photo({200, 120}, 3));
  const Result result = compress(upload, {.quality = 90, .width = 100});
  EXPECT_EQ(result.media_type, "image/jpeg");
  EXPECT_EQ(probe(result.file).size, (Size{100, 60}));
  EXPECT_EQ(result.report.output.bytes, result.file.size());
  EXPECT_TRUE(result.report.cross_check.value().ok);
  EXPECT_GT(result.report.fidelity.value().psnr.value(), 30);
  ThreadPool pool(3);
  EXPECT_EQ(compress(upload, {.quality = 90, .width = 100}, Executor(&pool)).file, result.file);
}

TEST(FrontDoor, ProbesTheSizeAsDisplayed) {
  const Probe found = probe(coarse_jpeg({64, 48}, Orientation::kRotate90));
  EXPECT_EQ(found.format, "jpeg");
  EXPECT_EQ(found.size, (Size{48, 64}));
  EXPECT_EQ(found.orientation, Orientation::kRotate90);
}

TEST(FrontDoor, MakesRenditionsInTheOrderAskedEachWithItsOwnSettings) {
  const Bytes upload = formats::write_pnm(testing::synthetic_photo({200, 120}, 3));
  const std::vector<Settings> settings = {
      {.quality = 50}, {.codec = "block", .width = 80}, {.quality = 50, .width = 900}, {}};
  const std::vector<Result> results = renditions(upload, settings);
  ASSERT_EQ(results.size(), settings.size());
  for (size_t i = 0; i < settings.size(); ++i)
    EXPECT_EQ(results[i].file, compress(upload, settings[i]).file) << i;
}

TEST(FrontDoor, RefusesWhatACodecCannotHonour) {
  EXPECT_TRUE(refusal_of({.codec = "mask", .quality = 50})
                  .starts_with("`quality` can't be used with `codec = mask`"));
  EXPECT_TRUE(refusal_of({.knobs = {{"nonsense", 1.0}}}).starts_with("`nonsense` can't"));
  EXPECT_TRUE(refusal_of({.codec = "mask", .knobs = {{"factor", -1.0}}}).starts_with("`factor`"));
  EXPECT_TRUE(refusal_of({.quality = 0}).starts_with("`quality` must"));
  EXPECT_TRUE(refusal_of({.quality = 9, .max_bytes = 9}).starts_with("`max_bytes` can't"));
  EXPECT_TRUE(refusal_of({.codec = "gif"}).starts_with("`codec` must"));
  EXPECT_EQ(refusal_of({.codec = "mask", .knobs = {{"factor", 2.0}}}), "");
}

TEST(Pipeline, DecodesAnUploadOnceWhicheverCandidateWins) {
  const Bytes upload = coarse_jpeg({330, 208}, Orientation::kRotate270);
  const std::vector<Settings> all = {{},
                                     {.lossless = true},
                                     {.min_psnr = 150},
                                     {.max_bytes = 1 << 20},
                                     {.quality = 100, .metadata = MetadataPolicy::kStrip}};
  for (const Settings& settings : all) {
    const CountingDecoder decoder;
    EXPECT_LE(plan_pipeline(upload, {&settings, 1}, 1, decoder).run({}).front().file.size(),
              upload.size());
    EXPECT_EQ(decoder.decodes, 1);
  }
  const CountingDecoder decoder;
  plan_pipeline(upload, all, 1, decoder).run({});
  EXPECT_EQ(decoder.decodes, 1);
}

TEST(Pipeline, DoesNotDecodeWhatItOnlyRepacks) {
  const Settings settings = {.lossless = true, .metrics = metrics::Level::kNone};
  const Bytes upload = coarse_jpeg({64, 48});
  const CountingDecoder decoder;
  EXPECT_TRUE(is_lossless(plan_pipeline(upload, {&settings, 1}, 1, decoder).run({}).front()));
  EXPECT_EQ(decoder.decodes, 0);
}

// The sides span several bands of MCUs, and end within one.
TEST(Pipeline, KeepsACoarseUploadsCoefficientsUnderEveryOrientation) {
  for (int exif = 1; exif <= 8; ++exif) {
    for (const Subsampling subsampling : {Subsampling::k444, Subsampling::k420}) {
      const Result result = compress(coarse_jpeg({304, 560}, Orientation{exif}, subsampling));
      EXPECT_TRUE(is_lossless(result)) << exif;
      EXPECT_EQ(probe(result.file).orientation, Orientation::kUpright);
      EXPECT_GT(result.report.fidelity.value().psnr.value_or(100), 50) << exif;
    }
  }
}

}  // namespace
}  // namespace tessera
