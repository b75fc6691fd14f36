#include "codec/base/thread_pool.h"
#include "tests/codec/formats/heif/tiles.h"

namespace tessera::formats {
namespace {

constexpr std::array kOpaqueBlue = {20, 40, 220, 255};

// The plain way: `layer` is RGB or RGBA, and `canvas` is opaque.
void paste(ImageView layer, int left, int top, Image& canvas) {
  for (int y = std::max(0, top); y < std::min(canvas.height(), top + layer.height); ++y) {
    for (int x = std::max(0, left); x < std::min(canvas.width(), left + layer.width); ++x) {
      const uint8_t* in = layer.row(y - top) + (x - left) * layer.channels;
      const double alpha = layer.channels == 4 ? in[3] / 255.0 : 1;
      uint8_t* out = canvas.row(y) + 3 * x;
      for (int c = 0; c < 3; ++c) out[c] = std::lround(std::lerp<double>(out[c], in[c], alpha));
    }
  }
}

Image filled(Size size, std::array<int, 4> fill) {
  Image canvas(size, 3);
  for (size_t i = 0; i < canvas.samples().size(); ++i) canvas.samples()[i] = fill[i % 3];
  return canvas;
}

TEST(HeifIdentity, AChainAppliesEachTransformInTurn) {
  const std::vector<Bytes> transforms = {heif_crop_box(kTile, 10, 4, {70, 50}), turn_box(1),
                                         heif_box("imir", {{1, 1}}),
                                         heif_crop_box({50, 70}, 3, 20, {40, 30}), turn_box(2)};
  for (size_t count = 1; count <= transforms.size(); ++count) {
    std::vector<HeifItem> chain;
    for (size_t i = count; i-- > 0;) {
      chain.push_back(identity_of(static_cast<int>(chain.size()) + 2, {transforms[i]}));
    }
    chain.push_back(photo_tile());
    const HeifItem at_once =
        heif_with(photo_tile(), {transforms.data(), transforms.data() + count});
    EXPECT_EQ(worst_difference(upright(chain), upright({at_once})), 0) << count;
  }
}

TEST(HeifIdentity, ShowsTheColourAlphaAndExifOfWhatItIsDerivedFrom) {
  const HeifItem exif{"Exif", {0, 0, 0, 0, 'I', 'I', '*', 0}, {}, {{"cdsc", {3}}}};
  const Picture picture =
      read(heif_file({identity_of(2, {}), identity_of(3, {heif_crop_box(kTile, 30, 8, {50, 40})}),
                      heif_with(heif_grid(kTile, 1, 1, 4), {heif_nclx_box(12, 13)}), photo_tile(),
                      heif_alpha(slope_tile(), 3), exif}),
           kWhole);
  EXPECT_FALSE(picture.metadata.icc.empty());
  EXPECT_FALSE(picture.metadata.exif.empty());
  EXPECT_LE(
      worst_difference(channel_of(picture.pixels.view(), 3), cut(slope(kTile), 30, 8, {50, 40})),
      2);
}

TEST(HeifIdentity, MayBeATileOfAGrid) {
  Image expected({120, 90}, 3);
  paste(upright({heif_with(photo_tile(), {turn_box(1)})}), 0, 0, expected);
  paste(upright({heif_with(photo_tile(), {turn_box(3)})}), 64, 0, expected);
  std::vector<HeifItem> items = {heif_grid({120, 90}, 2, 1, 2), identity_of(4, {turn_box(1)}),
                                 identity_of(4, {turn_box(3)}), photo_tile()};
  EXPECT_LE(worst_difference(upright(items), expected), 1);
  items[2].properties.clear();
  EXPECT_TRUE(refused(heif_file(items), "damaged_image", "don't make up"));
}

TEST(HeifOverlay, LaysItsLayersInOrderAtTheirOffsets) {
  const Image lower = upright({photo_tile()});
  const HeifItem turned =
      heif_with(photo_tile("--avif"), {heif_crop_box(kTile, 6, 2, {60, 40}), turn_box(1)});
  for (const auto& [left, top] : {std::pair(16, 16), {-30, -9}, {130, 70}, {-500, 0}}) {
    Image expected = filled({150, 100}, kOpaqueBlue);
    paste(lower, 5, 7, expected);
    paste(upright({turned}), left, top, expected);
    for (const bool wide : {false, true}) {
      const HeifItem overlay =
          heif_overlay({150, 100}, kOpaqueBlue, {{2, 5, 7}, {3, left, top}}, wide);
      EXPECT_LE(worst_difference(upright({overlay, photo_tile(), turned}), expected), 1) << left;
      const HeifItem cropped = heif_with(overlay, {heif_crop_box({150, 100}, 20, 10, {90, 80})});
      EXPECT_LE(worst_difference(upright({cropped, photo_tile(), turned}),
                                 cut(expected, 20, 10, {90, 80})),
                1);
    }
  }
}

TEST(HeifOverlay, BlendsByItsLayersAlphaAndKeepsThatOfItsFill) {
  Image expected = filled({120, 80}, kOpaqueBlue);
  paste(upright({photo_tile(), heif_alpha(slope_tile(), 1)}, kWhole), 10, 6, expected);
  std::vector<HeifItem> items = {heif_overlay({120, 80}, kOpaqueBlue, {{2, 10, 6}}), photo_tile(),
                                 heif_alpha(slope_tile(), 2)};
  EXPECT_LE(worst_difference(upright(items), expected), 1);
  EXPECT_EQ(warning_codes(read(heif_file(items))), "");

  items[0] = heif_overlay({120, 80}, {0, 0, 0, 0}, {{2, 10, 6}});
  const DecodeSettings on_blue = {.limits = {}, .conversion = Conversion::to_plain({20, 40, 220})};
  EXPECT_LE(worst_difference(upright(items, on_blue), expected), 2);
  EXPECT_EQ(warning_codes(read(heif_file(items))), "alpha_flattened");
}

TEST(HeifOverlay, NestsAndIsTheSameOnAnyNumberOfThreads) {
  Image inner = filled({200, 70}, kOpaqueBlue), expected = filled({220, 90}, {9, 9, 9, 255});
  paste(upright({heif_grid({180, 64}, 2, 1, 2), photo_tile(), photo_tile()}), 4, 2, inner);
  paste(inner, 11, 13, expected);
  const Bytes file = heif_file({heif_overlay({220, 90}, {9, 9, 9, 255}, {{2, 11, 13}}),
                                heif_overlay({200, 70}, kOpaqueBlue, {{3, 4, 2}}),
                                heif_grid({180, 64}, 2, 1, 4), photo_tile(), photo_tile()});
  ThreadPool pool(3);
  const Picture picture = local_decoder().decode(file, kPlain, Executor(&pool));
  EXPECT_LE(worst_difference(picture.pixels.view(), expected), 1);
  EXPECT_EQ(worst_difference(picture.pixels.view(), read(file).pixels.view()), 0);
}

TEST(HeifDerivation, LoopsAndEndlessWorkAreRefusedFromTheIndex) {
  const auto refusal_of = [](const std::vector<HeifItem>& items, ImageLimits limits = {}) {
    try {
      local_decoder().probe(heif_file(items), limits);
      return std::string("read");
    } catch (const Error& error) {
      return std::string(error.what());
    }
  };
  const auto repeat = [](int item, size_t times) {
    return heif_overlay(kTile, kOpaqueBlue, std::vector<HeifLayer>(times, {item}));
  };
  const auto npos = std::string::npos;
  EXPECT_NE(refusal_of({identity_of(2, {}), identity_of(1, {})}).find("nest too deeply"), npos);
  EXPECT_NE(refusal_of({repeat(1, 1)}).find("nest too deeply"), npos);
  EXPECT_NE(refusal_of({heif_grid(kTile, 1, 1, 1)}).find("nest too deeply"), npos);
  EXPECT_NE(refusal_of({repeat(2, 99), repeat(3, 99), photo_tile()}).find("too many"), npos);
  EXPECT_NE(refusal_of({repeat(2, 1500), photo_tile()}, {.max_pixels = 1 << 20}).find("too many"),
            npos);
  EXPECT_EQ(refusal_of({repeat(2, 99), photo_tile()}), "read");
}

}  // namespace
}  // namespace tessera::formats
