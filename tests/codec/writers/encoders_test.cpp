// The parts under codec/formats/writing.

#include <gtest/gtest.h>

#include "codec/formats/writing/hidden_colours.h"
#include "codec/formats/writing/planes.h"
#include "tests/codec/writers/pictures.h"
#include "tests/support/tools.h"

namespace tessera::formats {
namespace {

using namespace tessera::testing;

Pixels flat_colour(std::array<int, 3> rgb) {
  return make_pixels({3, 3}, {}, [&](int, int, int c) { return rgb[c]; });
}

std::array<int, 3> last_samples(const Pixels& pixels, const PlaneCoding& coding) {
  std::array<std::array<uint16_t, 9>, 3> samples{};
  PlaneSet planes;
  for (int c = 0; c < 3; ++c) planes[c] = {reinterpret_cast<uint8_t*>(samples[c].data()), 6};
  fill_planes(pixels, coding, planes, {});
  const auto at = [&](int c, int place) {
    return coding.bits > 8 ? samples[c][place * 4] : planes[c].data[place * 7];
  };
  return {at(0, 2), at(1, coding.halves_down ? 1 : 2), at(2, coding.halves_down ? 1 : 2)};
}

TEST(Planes, RedHasItsStandardValues) {
  const Pixels red = flat_colour({255, 0, 0});
  EXPECT_EQ(last_samples(red, {}), (std::array{76, 85, 255}));
  EXPECT_EQ(last_samples(red, {Matrix::kBt601, 8, false, true, true}), (std::array{81, 90, 240}));
  EXPECT_EQ(last_samples(red, {Matrix::kBt2020, 10, false}), (std::array{294, 387, 960}));
  EXPECT_EQ(last_samples(red, {Matrix::kIdentity, 10}), (std::array{0, 0, 1023}));
}

TEST(Planes, ColourDetailIsInColourAlone) {
  const auto stripes = [](bool coloured) {
    return make_pixels({64, 64}, {},
                       [&](int x, int, int c) { return coloured && c > 0 ? 0 : x / 2 % 2 * 255; });
  };
  EXPECT_LT(colour_detail(stripes(false)), 0.01);
  EXPECT_GT(colour_detail(stripes(true)), 50);
}

TEST(HiddenColours, TakeTheMeanOfWhatIsVisibleNearby) {
  for (const int bits : {8, 16}) {
    const Pixels pixels = make_pixels({37, 5}, {3, true, bits}, [](int x, int y, int c) {
      const bool visible = y == 1 && (x == 2 || x == 35);
      return c == 3 ? (visible ? 9 : 0) : visible ? x + c : 200;
    });
    const Pixels replaced = with_hidden_colours_replaced(pixels, {});
    for (int at = 0; at < 37 * 5; ++at) {
      const int x = at % 37;
      ASSERT_EQ(sample_at(replaced, x, at / 37, 1), x < 32 ? 3 : 36);
      ASSERT_EQ(sample_at(replaced, x, at / 37, 3), sample_at(pixels, x, at / 37, 3));
    }
  }
}

void expect_magick_reads(const Bytes& file, const Pixels& pixels) {
  const Bytes rgba = run_tool("convert png:in -depth 16 -endian MSB rgba:-", file);
  ASSERT_EQ(rgba.size(), pixels.size().pixels() * 8);
  const SampleFormat format = pixels.format();
  const int width = pixels.size().width;
  for (int at = 0; at < static_cast<int>(rgba.size() / 2); ++at) {
    const int c = at % 4 == 3 ? format.colours : at % 4 % format.colours;
    const int meant =
        c == format.channels()
            ? 65535
            : sample_at(pixels, at / 4 % width, at / 4 / width, c) * (format.wide() ? 1 : 257);
    ASSERT_EQ(rgba[2 * at] << 8 | rgba[2 * at + 1], meant) << "sample " << at;
  }
}

TEST(WritePng, KeepsEverySampleOfEveryFormat) {
  for (int form = 0; form < 8; ++form) {
    const SampleFormat format = {form % 2 * 2 + 1, (form & 2) != 0, form < 4 ? 8 : 16};
    // The last has three strips.
    const Pixels pixels = photo_in(form == 7 ? Size{401, 350} : Size{67, 41}, format);
    SCOPED_TRACE(form);
    expect_magick_reads(write_png(pixels.view(), format, {}, static_cast<Effort>(form % 3), {}),
                        pixels);
  }
}

TEST(WritePng, FewColoursGetTheSmallestPalette) {
  constexpr int kDepthAt = 24;
  constexpr int kColourTypeAt = 25;
  for (const auto& [count, depth] :
       {std::pair(2, 1), {3, 2}, {16, 4}, {17, 8}, {256, 8}, {257, 8}}) {
    const Pixels pixels = make_pixels({61, 37}, {3, true}, [colours = count](int x, int y, int c) {
      const int index = (x + 61 * y) % colours;
      return c == 3 ? 255 - index % 3 * 100 : c == 0 ? index % 256 : index / 256;
    });
    const Bytes file = write_png(pixels.view(), pixels.format(), {}, Effort::kBalanced, {});
    EXPECT_EQ(file[kDepthAt], depth);
    EXPECT_EQ(file[kColourTypeAt], count <= 256 ? 3 : 6);
    expect_magick_reads(file, pixels);
  }
}

}  // namespace
}  // namespace tessera::formats
