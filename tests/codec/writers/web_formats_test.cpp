// WebP, AVIF and PNG through the library's front door.

#include <gtest/gtest.h>
#include <zlib.h>

#include <atomic>

#include "codec/formats/colour/colour_space.h"
#include "codec/formats/parsing/integers.h"
#include "tests/codec/writers/pictures.h"

namespace tessera {
namespace {

using namespace tessera::testing;

constexpr SampleFormat kRgba = {3, true};

class WebFormat : public ::testing::TestWithParam<std::string> {
 protected:
  static bool is(std::string_view codec) { return GetParam() == codec; }
  static int deep_bits() { return is("png") ? 16 : is("avif") ? 10 : 8; }

  Settings settings_ = {.codec = GetParam(), .effort = Effort::kFast};
};

TEST_P(WebFormat, WritesEverySampleFormatAtAnySize) {
  for (int form = 0; form < 8; ++form) {
    const SampleFormat format = {form % 2 * 2 + 1, (form & 2) != 0, form < 4 ? 8 : 16};
    for (const Size size : {Size{1, 1}, {2, 67}, {65, 33}}) {
      SCOPED_TRACE(std::to_string(form) + " at width " + std::to_string(size.width));
      const Bytes upload = as_upload(photo_in(size, format));
      const Result result = compress(upload, settings_);
      const Pixels decoded = picture_in(result.file).pixels;
      EXPECT_EQ(decoded.size(), size);
      EXPECT_EQ(decoded.format().alpha, picture_in(upload).pixels.format().alpha);
      EXPECT_EQ(decoded.format().bits, format.wide() ? deep_bits() : 8);
      EXPECT_EQ(warns(result, "depth_reduced"), format.wide() && !is("png"));
      EXPECT_GT(result.report.fidelity.value().psnr.value_or(99), 26);
      EXPECT_TRUE(result.report.cross_check.value().ok);
    }
  }
}

TEST_P(WebFormat, LosslessKeepsEvenHiddenColours) {
  const Pixels pixels = photo_in({70, 50}, kRgba);
  settings_.lossless = true;
  const Result result = compress(as_upload(pixels), settings_);
  EXPECT_TRUE(same_pixels(picture_in(result.file).pixels.view(), pixels.view()));
  EXPECT_TRUE(detail<bool>(result, "lossless"));
  EXPECT_EQ(result.report.fidelity.value().mse, 0);
  settings_.quality = 50;
  EXPECT_EQ(refusal_of(as_upload(pixels), settings_), "invalid_option");
}

TEST_P(WebFormat, HiddenColoursLeaveNoFringe) {
  // Shades of red on hidden green.
  const Bytes upload = as_upload(make_pixels({96, 96}, kRgba, [](int x, int y, int c) {
    const bool inside = std::hypot(x - 47, y - 47) < 31;
    return (inside ? std::array{180 + x / 3, 0, y / 4, 255} : std::array{0, 255, 0, 0})[c];
  }));
  for (const int width : {96, 41}) {
    settings_.width = width;
    const Pixels decoded = picture_in(compress(upload, settings_).file).pixels;
    for (int at = 0; at < width * width; ++at) {
      const auto sample = [&](int c) { return sample_at(decoded, at % width, at / width, c); };
      ASSERT_LE(sample(1) * sample(3) / 255, 8) << "pixel " << at << " at width " << width;
    }
  }
}

TEST_P(WebFormat, HdrSamplesStayOrAreToneMapped) {
  const formats::Cicp pq = {9, formats::Cicp::kPq};
  const Result result =
      compress(as_upload(photo_in({48, 32}, {3, false, 16}), {.hdr = pq}), settings_);
  const formats::Cicp space = picture_in(result.file).hdr.value_or(formats::Cicp{});
  EXPECT_EQ(space.primaries, is("webp") ? 1 : pq.primaries);
  EXPECT_EQ(space.is_hdr(), !is("webp"));
  EXPECT_EQ(warns(result, "hdr_tone_mapped"), is("webp"));
  if (is("webp")) return;  // tone mapping makes the test picture's colours garish
  EXPECT_GT(result.report.fidelity.value().psnr.value_or(99), 28);
}

TEST_P(WebFormat, AGreyProfileStaysTrueOfThePixels) {
  Warnings warnings;
  const Bytes icc = formats::profile_for(formats::kSrgbChromaticities, 1.8, true, warnings);
  const Result result = compress(as_upload(photo_in({32, 32}, {1}), {.icc = icc}), settings_);
  const formats::Picture picture = picture_in(result.file);
  ASSERT_GT(picture.metadata.icc.size(), 128U);
  EXPECT_EQ(as_text(picture.metadata.icc).substr(16, 4), is("webp") ? "RGB " : "GRAY");
  EXPECT_FALSE(warns(result, "profile_dropped"));
}

TEST_P(WebFormat, BytesDoNotDependOnThreads) {
  const Bytes upload = as_upload(photo_in({500, 300}, kRgba));
  ThreadPool pool(3);
  EXPECT_EQ(compress(upload, settings_).file, compress(upload, settings_, Executor(&pool)).file);
}

TEST_P(WebFormat, StopsAtAnyCheck) {
  const Bytes upload = as_upload(photo_in({64, 64}, kRgba));
  std::atomic<int> checks = 0;
  compress(upload, settings_, Executor(nullptr, [&] { return ++checks < 0; }));
  for (int allowed = 0; allowed < checks; allowed += 7) {
    int left = allowed;
    EXPECT_EQ(refusal_of(upload, settings_, Executor(nullptr, [&] { return left-- <= 0; })),
              "cancelled");
  }
}

INSTANTIATE_TEST_SUITE_P(All, WebFormat, ::testing::Values("webp", "avif", "png"),
                         [](const auto& test) { return test.param; });

TEST(WebFormats, ASidePastTheLimitIsRefusedWhilePlanning) {
  for (const auto& [codec, side] : {std::pair("webp", 16'383), {"avif", 32'768}}) {
    const Bytes upload = as_upload(Pixels(flat_image({side + 1, 2}, 1, 9)));
    EXPECT_THROW(plan_compress(upload, {.codec = codec}, 1), Error);
    const Result fitted =
        compress(upload, {.codec = codec, .effort = Effort::kFast, .width = side});
    EXPECT_EQ(fitted.report.output.size.width, side);
  }
}

TEST(WebFormats, AnAvifTooLargeForViewersIsRefusedWhilePlanning) {
  Bytes upload = as_upload(Pixels(flat_image({8, 8}, 1, 9)));
  constexpr size_t kHeaderAt = 12;
  for (const size_t at : {16, 20}) formats::metadata::write_integer(upload, at, 4, 17'000);
  formats::metadata::write_integer(upload, kHeaderAt + 17, 4, crc32(0, &upload[kHeaderAt], 17));
  Settings settings = {.codec = "png", .limits = {.max_pixels = 300'000'000}};
  EXPECT_NO_THROW(plan_compress(upload, settings, 1));
  settings.codec = "avif";
  EXPECT_THROW(plan_compress(upload, settings, 1), Error);
}

TEST(WebFormats, ADrawingIsLosslessWhereThatIsSmaller) {
  const Bytes upload = as_upload(make_pixels(
      {128, 96}, {}, [](int x, int y, int c) { return (x / 5 + y / 3 + c) % 3 * 120; }));
  const Result result = compress(upload, {.codec = "webp"});
  EXPECT_TRUE(detail<bool>(result, "lossless"));
  EXPECT_LT(result.file.size(), 1000U);
}

TEST(WebFormats, AvifKeepsFullChromaWhereColourHasDetail) {
  const Bytes lines =
      as_upload(make_pixels({64, 64}, {}, [](int x, int, int c) { return x % 3 == c ? 255 : 0; }));
  const Bytes ramp =
      as_upload(make_pixels({64, 64}, {}, [](int x, int y, int c) { return x * c + y; }));
  EXPECT_EQ(detail<std::string>(compress(lines, {.codec = "avif"}), "subsampling"), "444");
  EXPECT_EQ(detail<std::string>(compress(ramp, {.codec = "avif"}), "subsampling"), "420");
  const Bytes icon = as_upload(
      make_pixels({10, 10}, {}, [](int x, int, int c) { return (x > 8) == (c == 0) ? 255 : 0; }));
  EXPECT_EQ(detail<std::string>(compress(icon, {.codec = "avif"}), "subsampling"), "444");
  const Result asked = compress(ramp, {.codec = "avif", .subsampling = Subsampling::k422});
  EXPECT_EQ(detail<std::string>(asked, "subsampling"), "422");
  EXPECT_GT(asked.report.fidelity.value().psnr, 38);
}

}  // namespace
}  // namespace tessera
