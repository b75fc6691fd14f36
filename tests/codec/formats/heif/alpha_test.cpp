#include "tests/codec/formats/heif/tiles.h"

namespace tessera::formats {
namespace {

Image alpha_in(const std::vector<HeifItem>& items) { return channel_of(upright(items, kWhole), 3); }

TEST(HeifAlpha, EachTileMayHaveItsOwnOrNone) {
  for (const char* flags : {"", "--avif"}) {
    const HeifItem tile = photo_tile(flags);
    const HeifItem grid =
        heif_with(heif_grid({180, 120}, 2, 2, 2), {heif_crop_box({180, 120}, 6, 4, {170, 110})});
    const std::vector<HeifItem> items = {grid,
                                         tile,
                                         tile,
                                         tile,
                                         tile,
                                         heif_alpha(slope_tile(flags), 2),
                                         heif_alpha(slope_tile(flags), 5)};
    const Image alpha = alpha_in(items);
    EXPECT_LE(worst_difference(cut(alpha, 0, 0, {90, 60}), cut(slope(kTile), 6, 4, {90, 60})), 2);
    EXPECT_LE(worst_difference(cut(alpha, 90, 60, {80, 50}), cut(slope(kTile), 0, 0, {80, 50})), 2);
    EXPECT_EQ(worst_difference(cut(alpha, 90, 0, {80, 60}), flat_image({80, 60}, 1, 255)), 0);
    EXPECT_LE(worst_difference(channel_of(upright(items, kWhole), 1),
                               channel_of(upright({grid, tile, tile, tile, tile}), 1)),
              1);
    EXPECT_EQ(warning_codes(read(heif_file(items))), "alpha_flattened");
  }
}

TEST(HeifAlpha, ALimitedRangeIsExpanded) {
  for (const bool deep : {false, true}) {
    const HeifItem limited = heif_tile(slope(kTile, 3), "--avif --full_range_flag=0", deep);
    EXPECT_LE(
        worst_difference(alpha_in({photo_tile("--avif"), heif_alpha(limited, 1)}), slope(kTile)), 3)
        << deep;
  }
}

TEST(HeifAlpha, WithoutASizeHasThatOfItsImage) {
  for (const char* flags : {"", "--avif"}) {
    HeifItem alpha = slope_tile(flags);
    alpha.properties.pop_back();
    EXPECT_LE(worst_difference(alpha_in({photo_tile(flags), heif_alpha(alpha, 1)}), slope(kTile)),
              2);
    EXPECT_TRUE(refused(heif_file({alpha}), "damaged_image", "state its size"));
  }
}

TEST(HeifAlpha, FollowsItsImageWhetherOrNotItRepeatsTheTransforms) {
  const Bytes crop = heif_crop_box(kTile, 30, 10, {60, 40});
  const Image expected =
      orient(cut(slope(kTile), 30, 10, {60, 40}), Orientation::kRotate270, Executor());
  const HeifItem image = heif_with(photo_tile(), {crop, turn_box(1)});
  const HeifItem large = slope_tile("", {192, 128});
  const HeifItem stored_upright =
      heif_tile(orient(slope(kTile), Orientation::kRotate270, Executor()));
  int which = 0;
  for (const HeifItem& alpha :
       {slope_tile(), heif_with(slope_tile(), {crop, turn_box(1)}), large,
        heif_with(large, {heif_crop_box({192, 128}, 60, 20, {120, 80}), turn_box(1)}),
        stored_upright}) {
    EXPECT_LE(worst_difference(alpha_in({image, heif_alpha(alpha, 1)}), expected), 3) << which++;
  }
}

}  // namespace
}  // namespace tessera::formats
