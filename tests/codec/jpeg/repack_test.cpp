#include "codec/jpeg/repack.h"

#include "codec/jpeg/source.h"
#include "tests/codec/jpeg/helpers.h"

namespace tessera::jpeg {
namespace {

TEST(Repack, KeepsEveryPixelInFewerBytesThanLibjpegsBest) {
  for (const Size blocks : {Size{1, 1}, {2, 1}, {1, 2}, {2, 2}, {4, 1}}) {
    for (const int channels : {1, 3}) {
      const Image image = synthetic_photo({333, 219}, channels);
      const Bytes file = libjpeg_encode(image, {92, blocks});
      const Repacked repacked = repack(file, {}, Executor());
      EXPECT_TRUE(same_pixels(libjpeg_decode(repacked.stream).image, libjpeg_decode(file).image));
      EXPECT_LE(repacked.stream.size(), libjpeg_encode(image, {92, blocks, true}).size());
      EXPECT_LE(repacked.stream.size(), libjpeg_encode(image, {92, blocks, true, true}).size());
    }
  }
}

TEST(Repack, WritesTheScansAskedFor) {
  const Bytes file = libjpeg_encode(synthetic_photo({64, 48}, 3), {});
  for (const bool progressive : {false, true}) {
    const Bytes stream = repack(file, {.progressive = progressive}, Executor()).stream;
    EXPECT_EQ(describe_source(stream, Orientation::kUpright)->progressive, progressive);
  }
}

TEST(Repack, TurnsBlocksWhenTheGridAllowsIt) {
  const Bytes aligned = libjpeg_encode(synthetic_photo({64, 48}, 3), {90, {2, 1}});
  for (int value = 1; value <= 8; ++value) {
    const auto orientation = static_cast<Orientation>(value);
    const Repacked repacked = repack(aligned, {.orientation = orientation}, Executor());
    ASSERT_TRUE(repacked.oriented);
    // Decoders round each direction differently.
    EXPECT_GT(psnr_of(repacked.stream, orient(decoded(aligned), orientation, Executor())), 48);
  }
  const Bytes ragged = libjpeg_encode(synthetic_photo({61, 45}, 3), {});
  const Repacked kept = repack(ragged, {.orientation = Orientation::kRotate90}, Executor());
  EXPECT_FALSE(kept.oriented);
  EXPECT_TRUE(same_pixels(decoded(kept.stream), decoded(ragged)));
}

TEST(Repack, RefusesACutOffFile) {
  Bytes file = libjpeg_encode(synthetic_photo({200, 200}, 3), {});
  file.resize(file.size() / 2);
  EXPECT_STREQ(error_of([&] { repack(file, {}, Executor()); }).code(), "truncated_image");
}

TEST(DescribeSource, ReadsQualityAndSubsampling) {
  const Bytes file = libjpeg_encode(synthetic_photo({64, 48}, 3), {87, {2, 1}});
  const auto upright = describe_source(file, Orientation::kUpright);
  EXPECT_EQ(upright->quality, 87);
  EXPECT_EQ(upright->subsampling, "422");
  const auto turned = describe_source(file, Orientation::kRotate90)->quantization;
  EXPECT_EQ(turned->chroma_step_y, 2);
  EXPECT_EQ(turned->tables[0][2], upright->quantization->tables[0][16]);
  EXPECT_FALSE(describe_source(as_bytes("not a JPEG"), Orientation::kUpright));
}

}  // namespace
}  // namespace tessera::jpeg
