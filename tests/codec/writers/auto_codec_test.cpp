#include <gtest/gtest.h>

#include "tests/codec/writers/pictures.h"

namespace tessera {
namespace {

using namespace tessera::testing;

std::string chosen_for(const Pixels& pixels, std::vector<std::string> preferred = {}) {
  Settings settings = {.codec = kAutoCodec, .effort = Effort::kFast};
  settings.preferred_codecs = std::move(preferred);
  const Result result = compress(as_upload(pixels), settings);
  EXPECT_EQ(result.media_type, "image/" + result.report.output.codec);
  EXPECT_FALSE(warns(result, "alpha_flattened"));
  return result.report.output.codec;
}

TEST(AutoCodec, TransparencyNeverGetsJpeg) {
  EXPECT_EQ(chosen_for(photo_in({32, 32}, {})), "jpeg");
  EXPECT_EQ(chosen_for(photo_in({32, 32}, {3, true})), "png");
  EXPECT_EQ(chosen_for(photo_in({32, 32}, {3, true}), {"jpeg", "webp", "png"}), "webp");
}

TEST(AutoCodec, AnAlphaChannelThatIsOpaqueIsNoTransparency) {
  EXPECT_EQ(chosen_for(make_pixels({32, 32}, {3, true},
                                   [](int x, int, int c) { return c == 3 ? 255 : x * c; })),
            "jpeg");
}

TEST(AutoCodec, PassesOverAFormatThatIsTooSmall) {
  EXPECT_EQ(chosen_for(Pixels(flat_image({33'000, 2}, 1, 9)), {"avif", "webp", "jpeg"}), "jpeg");
}

TEST(AutoCodec, RenditionsThatComeOutAlikeAreAllAnswered) {
  const Bytes upload = as_upload(photo_in({32, 32}, {3, true}));
  const std::vector<Settings> settings = {
      {.codec = kAutoCodec}, {.codec = "jpeg"}, {.codec = kAutoCodec}, {.codec = "png"}};
  std::string types;
  for (const Result& result : renditions(upload, settings)) types += result.media_type + " ";
  EXPECT_EQ(types, "image/png image/jpeg image/png image/png ");
}

TEST(AutoCodec, RefusesWhatOnlySomeCodecsHonour) {
  const Bytes upload = as_upload(photo_in({32, 32}, {}));
  EXPECT_EQ(refusal_of(upload, {.codec = kAutoCodec, .progressive = true}), "invalid_option");
  EXPECT_EQ(refusal_of(upload, {.codec = kAutoCodec, .lossless = true}), "invalid_option");
  EXPECT_EQ(refusal_of(upload, {.preferred_codecs = {"webp"}}), "invalid_option");
  EXPECT_EQ(refusal_of(upload, {.codec = kAutoCodec, .preferred_codecs = {"gif"}}),
            "invalid_option");
}

}  // namespace
}  // namespace tessera
