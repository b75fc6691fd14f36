#include "codec/base/thread_pool.h"
#include "codec/image/resize_pixels.h"
#include "tests/codec/formats/heif/tiles.h"

namespace tessera::formats {
namespace {

// Its tiles differ, so that one in the wrong place shows.
std::vector<HeifItem> grid_of(int columns, int rows, const std::string& flags = "",
                              bool deep = false) {
  const Size size = {columns * kTile.width - 11, rows * kTile.height - 5};
  std::vector<HeifItem> items = {heif_grid(size, columns, rows, 2)};
  const HeifItem other = heif_tile(slope(kTile, 3), flags, deep);
  for (int i = 0; i < columns * rows; ++i)
    items.push_back(i % 5 < 2 ? other : photo_tile(flags, deep));
  return items;
}

void expect_same_as_whole(ByteSpan file, DecodeSettings settings) {
  static ThreadPool pool(3);
  const Picture whole = read(file, settings);
  const Size size = whole.pixels.size();
  for (const ResizePlan& plan : {ResizePlan{{size.width / 3, size.height / 3}, {}},
                                 {{7, 5}, {}},
                                 {{30, 20}, {0.4, 0.55, 0.5, 0.4}}}) {
    settings.resize = plan;
    const Pixels expected = resize(whole.pixels, plan, Executor());
    for (const Executor& executor : {Executor(), Executor(&pool)}) {
      const Picture streamed = local_decoder().decode(file, settings, executor);
      EXPECT_EQ(worst_difference(streamed.pixels.view(), expected.view()), 0) << plan.size.width;
      EXPECT_EQ(warning_codes(streamed), warning_codes(whole));
    }
  }
}

TEST(HeifStreaming, GivesThePixelsOfAWholeDecodeAndAResize) {
  std::vector<HeifItem> cropped = grid_of(9, 5), transparent = grid_of(2, 9, "--avif", true);
  cropped[0] = heif_with(cropped[0], {heif_crop_box({853, 315}, 100, 75, {700, 150}), turn_box(1)});
  transparent.push_back(heif_alpha(slope_tile(), 1));
  int which = 0;
  for (const std::vector<HeifItem>& items :
       {grid_of(9, 3),
        grid_of(1, 20),
        cropped,
        transparent,
        {slope_tile("", {192, 128})},
        {heif_overlay({150, 130}, {9, 99, 199, 128}, {{2, 5, 40}}), photo_tile()}}) {
    SCOPED_TRACE(which++);
    expect_same_as_whole(heif_file(items), kPlain);
    expect_same_as_whole(heif_file(items), kWhole);
  }
}

TEST(HeifStreaming, LeavesTheBackgroundWhereSalvagedTilesAreMissing) {
  const Bytes file = heif_file(grid_of(9, 4));
  expect_same_as_whole(
      ByteSpan(file).first(file.size() * 2 / 3),
      {.limits = {}, .conversion = Conversion::to_plain({200, 0, 90}), .salvage = true});
}

TEST(HeifStreaming, HoldsOneRowOfTiles) {
  EXPECT_EQ(local_decoder().probe(heif_file(grid_of(9, 5)), {}).band_rows, kTile.height);
}

}  // namespace
}  // namespace tessera::formats
