#include "codec/formats/colour/ycbcr.h"
#include "codec/formats/metadata/exif.h"
#include "codec/image/resize.h"
#include "tests/codec/formats/heif/tiles.h"
#include "tests/support/gain_map_files.h"

namespace tessera::formats {
namespace {

using enum Orientation;

HeifItem stating_size(HeifItem tile, Size size) {
  tile.properties.back() = heif_box("ispe", {{4, 0}, {4, size.width}, {4, size.height}});
  return tile;
}

HeifItem exif_item(Orientation orientation, Size size, metadata::Endian endian) {
  using namespace metadata;
  const auto number = [](uint16_t tag, auto value) {
    return NewTiffField{tag, kShortType, 1, {}, static_cast<uint32_t>(value)};
  };
  TiffWriter writer(endian);
  const uint32_t photo = writer.add_directory(
      {number(tag::kPixelWidth, size.width), number(tag::kPixelHeight, size.height)});
  const uint32_t first = writer.add_directory(
      {number(tag::kOrientation, orientation), {tag::kExifDirectory, kLongType, 1, {}, photo}});
  HeifItem item{"Exif", Bytes(4), {}, {{"cdsc", {1}}}};
  append(item.data, writer.finish(first));
  return item;
}

Orientation orientation_in(const std::vector<HeifItem>& items) {
  const Bytes file = heif_file(items);
  EXPECT_EQ(local_decoder().probe(file, {}).orientation, read(file).info.orientation);
  return read(file).info.orientation;
}

TEST(HeifOrientation, IsExifsOnlyWhereNoBoxStatesOne) {
  for (int value = 1; value <= 8; ++value) {
    const auto tagged = static_cast<Orientation>(value);
    const HeifItem exif = exif_item(tagged, kTile, static_cast<metadata::Endian>(value % 2));
    EXPECT_EQ(orientation_in({photo_tile(), exif}), tagged);
    EXPECT_EQ(orientation_in({heif_with(photo_tile(), {turn_box(3)}), exif}), kRotate90);
    EXPECT_EQ(orientation_in({heif_with(photo_tile(), {turn_box(0)}), exif}), kUpright);
    EXPECT_EQ(orientation_in({heif_with(photo_tile(), {heif_box("imir", {{1, 1}})}), exif}),
              kMirror);
  }
  EXPECT_EQ(orientation_in({photo_tile(), xmp_item(R"(tiff:Orientation="8")", 1)}), kRotate270);
}

TEST(HeifOrientation, AStaleTagIsNamedAndNotApplied) {
  const std::vector<HeifItem> items = {photo_tile(),
                                       exif_item(kRotate90, {640, 960}, metadata::Endian::kBig)};
  EXPECT_EQ(orientation_in(items), kUpright);
  EXPECT_EQ(warning_codes(read(heif_file(items))), "orientation_ignored");
}

TEST(HeifSequence, WithNoStillImageGivesItsFirstFrame) {
  for (const char* flags : {"", "--avif"}) {
    const HeifItem colour = heif_with(photo_tile(flags), {heif_nclx_box(12, 13)});
    const Image expected = upright({colour, heif_alpha(slope_tile(flags), 1)}, kWhole);
    for (int form = 0; form < 4; ++form) {
      const Bytes file = heif_sequence({.tracks = {heif_alpha(slope_tile(flags), 2), colour},
                                        .frames = 2 + form,
                                        .wide_fields = form % 2 == 1,
                                        .has_empty_meta = form >= 2});
      const Picture picture = read(file, kWhole);
      EXPECT_EQ(worst_difference(picture.pixels.view(), expected), 0);
      EXPECT_EQ(warning_codes(picture), "animation_dropped");
      EXPECT_FALSE(picture.metadata.icc.empty());
      EXPECT_EQ(local_decoder().probe(file, {}).frames, 2 + form);
      EXPECT_TRUE(refused(ByteSpan(file).first(file.size() - 9), "truncated_image"));
    }
  }
  EXPECT_TRUE(refused(heif_sequence({.tracks = {photo_tile()}, .frames = 0}), "damaged_image",
                      "no frames"));
}

// The matrix takes (x, y) to (a x + c y, b x + d y), with y downwards.
TEST(HeifSequence, IsTurnedAsItsTrackSays) {
  for (const auto& [matrix, expected] :
       std::vector<std::pair<std::array<int, 4>, Orientation>>{{{1, 0, 0, 1}, kUpright},
                                                               {{-1, 0, 0, 1}, kMirror},
                                                               {{-1, 0, 0, -1}, kRotate180},
                                                               {{1, 0, 0, -1}, kFlip},
                                                               {{0, 1, 1, 0}, kTranspose},
                                                               {{0, 1, -1, 0}, kRotate90},
                                                               {{0, -1, -1, 0}, kTransverse},
                                                               {{0, -1, 1, 0}, kRotate270}}) {
    EXPECT_EQ(read(heif_sequence({.tracks = {photo_tile()}, .matrix = matrix})).info.orientation,
              expected);
  }
}

// The weights are the middle row of each space's published matrix to XYZ.
TEST(HeifColour, Matrix12TakesItsWeightsFromThePrimaries) {
  const std::array<uint8_t, 3> ycbcr = {100, 110, 180};
  const Planes planes = {{&ycbcr[0], &ycbcr[1], &ycbcr[2]}, {}, {1, 1}, 8, 3};
  for (const auto& [primaries, red, blue] : {std::tuple(1, 0.2126, 0.0722),
                                             {9, 0.2627, 0.0593},
                                             {12, 0.2290, 0.0793},
                                             {5, 0.2220, 0.0713}}) {
    YcbcrRows rows(planes, {primaries, 13, 12});
    const uint16_t* rgb = rows.deep(0);
    const double r = 100 + 2 * (1 - red) * 52, b = 100 - 2 * (1 - blue) * 18;
    EXPECT_NEAR(rgb[0] / 257.0, r, 0.05) << primaries;
    EXPECT_NEAR(rgb[1] / 257.0, (100 - red * r - blue * b) / (1 - red - blue), 0.05) << primaries;
    EXPECT_NEAR(rgb[2] / 257.0, b, 0.05) << primaries;
  }
  for (const int transfer : {13, Cicp::kPq}) {
    const auto labelled = [&](int matrix) {
      return upright({heif_with(photo_tile("--avif", true), {heif_nclx_box(9, transfer, matrix)})});
    };
    EXPECT_LE(worst_difference(labelled(12), labelled(9)), 2);
  }
}

TEST(HeifSize, AnAv1FrameIsScaledToTheSizeInTheIndex) {
  for (const bool deep : {false, true}) {
    const HeifItem tile = photo_tile("--avif", deep);
    for (const Size size : {Size{48, 32}, {91, 61}, {96, 50}, {150, 100}}) {
      const Image expected = resize(upright({tile}), {size, {}}, Executor());
      EXPECT_GT(plain_psnr(upright({stating_size(tile, size)}), expected), 30) << size.width;
    }
  }
}

TEST(HeifSize, AnHevcPictureLosesNothingButItsPadding) {
  EXPECT_EQ(worst_difference(upright({stating_size(photo_tile(), {90, 50})}),
                             cut(upright({photo_tile()}), 0, 0, {90, 50})),
            0);
  EXPECT_TRUE(refused(heif_file({stating_size(photo_tile(), {48, 32})}), "damaged_image",
                      "larger than its index"));
}

}  // namespace
}  // namespace tessera::formats
