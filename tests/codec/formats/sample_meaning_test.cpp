// Samples that aren't plain sRGB: linear light, narrow range, inks, CIELAB, Adobe RGB by EXIF,
// and gains.

#include "codec/formats/convert.h"
#include "codec/formats/envelope/companion.h"
#include "tests/codec/formats/profiles.h"
#include "tests/support/png_files.h"

namespace tessera::formats {
namespace {

// 16-bit samples that show as sRGB's greys 0 to 255 under this gamma.
Bytes grey_ramp_pnm(double gamma, int channels) {
  Bytes file;
  append(file, as_bytes(channels == 1 ? "P5 256 1 65535\n" : "P6 256 1 65535\n"));
  for (int i = 0; i < 256 * channels; ++i) {
    const int level = i / channels;
    const double signal = level / 255.0;
    const double light =
        signal <= 0.04045 ? signal / 12.92 : std::pow((signal + 0.055) / 1.055, 2.4);
    metadata::append_integer(file, 2, std::lround(65535 * std::pow(light, 1 / gamma)));
  }
  return file;
}

Image grey_ramp() {
  Bytes samples(3 * 256);
  for (size_t i = 0; i < samples.size(); ++i) samples[i] = i / 3;
  return row_of(samples);
}

Bytes bare_png(ByteSpan source, int colour_type, int depth) {
  return run_tool("convert in -strip -define png:color-type=" + std::to_string(colour_type) +
                      " -define png:bit-depth=" + std::to_string(depth) + " png:-",
                  source);
}

TEST(DeepSamples, KeepTheirShadowsWhateverTheirGamma) {
  for (const double gamma : {0.8, 1.0, 1.25, 1.5, 1.8, 2.6}) {
    for (const int channels : {1, 3}) {
      Bytes inverse;
      metadata::append_integer(inverse, 4, std::lround(100000 / gamma));
      const Bytes file = with_png_chunk(bare_png(grey_ramp_pnm(gamma, channels), channels - 1, 16),
                                        "gAMA", inverse);
      const Picture picture = read(file);
      EXPECT_LE(most_levels_apart(displayed(picture), grey_ramp()), 1) << gamma;
      EXPECT_EQ(warning_codes(picture), "depth_reduced");
      Picture later = read(file, {});
      EXPECT_FALSE(later.metadata.icc.empty());
      convert(later, Conversion::to_plain(), Executor());
      EXPECT_TRUE(same_pixels(later.pixels.view(), picture.pixels.view())) << gamma;
    }
  }
}

TEST(DeepSamples, KeepTheirShadowsAndGamutUnderALinearProfile) {
  const Bytes linear = gamma_profile(1, kAdobeChromaticities);
  const Bytes dark = convert_image(sample_photo(), "-depth 16 -gamma 0.25 ppm:-");
  for (const std::string form :
       {"png48:-", "tiff:-", "png48:a.png && heif-enc -b 12 -L a.png -o o >&2 && cat o"}) {
    const Bytes file = run_with_profile("convert s -profile p.icc " + form, dark, linear);
    const Picture picture = read(file);
    EXPECT_GT(plain_psnr(displayed(picture), displayed(read(file, {}))), 50) << form;
    EXPECT_FALSE(picture.metadata.icc.empty()) << form;
  }
}

TEST(DeepSamples, KeepTheirShadowsWhenCodePointsSayLinear) {
  const Bytes png = bare_png(grey_ramp_pnm(1, 3), 2, 16);
  const Bytes avif =
      run_tool("cp in a.png && avifenc -d 12 -l --cicp 1/8/0 a.png o.avif >&2 && cat o.avif", png);
  for (const Bytes& file : {avif, with_png_chunk(png, "cICP", Bytes{1, 8, 0, 1})}) {
    EXPECT_LE(most_levels_apart(displayed(read(file)), grey_ramp()), 1);
  }
}

TEST(DeepSamples, KeepAProfileThatRoundingSuits) {
  const Bytes file = run_with_profile("convert s -profile p.icc tiff:-", grey_ramp_pnm(2.2, 3),
                                      gamma_profile(2.2, {}));
  EXPECT_EQ(read(file).metadata.icc, gamma_profile(2.2, {}));
}

TEST(NarrowRange, IsExpandedAtEitherDepth) {
  const Bytes narrow = {1, 13, 0, 0};
  Bytes deep;
  append(deep, as_bytes("P5 5 1 65535\n"));
  for (const int level : {0, 16, 126, 235, 255}) metadata::append_integer(deep, 2, level << 8);
  const Bytes shallow = write_pnm(row_of({0, 16, 126, 235, 255}, 1));
  for (const Bytes& png :
       {bare_png(shallow, 0, 8), bare_png(shallow, 2, 8), bare_png(shallow, 3, 8),
        bare_png(shallow, 6, 8), bare_png(deep, 0, 16), bare_png(deep, 2, 16)}) {
    const Picture picture = read(with_png_chunk(png, "cICP", narrow));
    std::vector<int> greys(5);
    for (int x = 0; x < 5; ++x) greys[x] = pixel_at(picture, x, 0).back();
    EXPECT_EQ(greys, (std::vector{0, 0, 128, 255, 255}));
    EXPECT_EQ(pixel_at(read(with_png_chunk(png, "cICP", Bytes{1, 13, 0, 1})), 1, 0)[0], 16);
  }
}

TEST(PngTransparency, IsHonouredBeforeThePalette) {
  const Bytes source = write_pnm(row_of({9, 9, 9, 0, 0, 200}));
  const Bytes rgb = with_png_chunk(bare_png(source, 2, 8), "PLTE", Bytes{1, 2, 3});
  const Picture keyed = read(with_png_chunk(rgb, "tRNS", Bytes{0, 9, 0, 9, 0, 9}));
  EXPECT_TRUE(same_pixels(keyed.pixels.view(), row_of({255, 255, 255, 0, 0, 200})));
  const Picture indexed = read(with_png_chunk(bare_png(source, 3, 8), "tRNS", Bytes{0, 0}));
  EXPECT_TRUE(same_pixels(indexed.pixels.view(), flat_image({2, 1}, 3, 255)));
}

TEST(PngTransparency, AFaultyChunkDoesNotCostThePicture) {
  const Image image = row_of({9, 9, 9, 70, 70, 70});
  const auto png = [&](int colour_type) { return bare_png(write_pnm(image), colour_type, 8); };
  const Bytes key = {0, 1, 0, 1, 0, 1};
  int index = 0;
  for (const Bytes& file :
       {with_png_chunk(png(6), "tRNS", key), with_png_chunk(png(2), "tRNS", Bytes{1}),
        with_png_chunk(png(3), "tRNS", Bytes(200, 255)),
        with_png_chunk(with_png_chunk(png(2), "tRNS", key), "tRNS", key),
        with_png_chunk(png(0), "PLTE", key), with_png_chunk(png(2), "PLTE", Bytes{1})}) {
    ASSERT_EQ(refusal(file), "read") << index;
    EXPECT_TRUE(same_pixels(displayed(read(file)), image)) << index++;
  }
}

// The colours are those that libvips gives.
TEST(UntaggedCmyk, ShowsAsOnAPress) {
  const std::vector<std::pair<Bytes, Bytes>> patches = {
      {{255, 0, 0, 0}, {0, 157, 228}},     {{0, 255, 0, 0}, {235, 30, 132}},
      {{0, 0, 255, 0}, {255, 238, 0}},     {{255, 0, 255, 0}, {0, 142, 65}},
      {{0, 255, 255, 0}, {236, 33, 40}},   {{255, 255, 0, 0}, {26, 39, 123}},
      {{0, 0, 0, 127}, {138, 137, 138}},   {{128, 128, 128, 0}, {131, 113, 113}},
      {{0, 0, 0, 0}, {255, 255, 255}},     {{0, 0, 0, 255}, {40, 35, 43}},
      {{255, 255, 255, 255}, {33, 34, 43}}};
  Bytes inks;
  for (int y = 0; y < 8; ++y) {
    for (size_t x = 0; x < 8 * patches.size(); ++x) append(inks, patches[x / 8].first);
  }
  const std::string convert = "convert -size 88x8 -depth 8 cmyk:in ";
  // ImageMagick's JPEG is YCCK, and Pillow's CMYK.
  for (const std::string& command :
       {convert + "tiff:-", convert + "-depth 16 tiff:-", convert + "-quality 100 jpg:-",
        std::string("/usr/bin/python3 -c 'import PIL.Image as I; I.frombytes(\"CMYK\", (88, 8), "
                    "open(\"in\", \"rb\").read()).save(\"o\", \"JPEG\")' && cat o")}) {
    const Picture picture = read(run_tool(command, inks));
    for (size_t i = 0; i < patches.size(); ++i) {
      const ImageView ours = {picture.pixels.row(4) + 24 * i + 12, 1, 1, 3};
      EXPECT_LE(most_levels_apart(ours, row_of(patches[i].second)), i == 8 ? 1 : 32)
          << command << i;
    }
  }
}

TEST(Cielab, ShowsAsImageMagickShowsIt) {
  for (const std::string& form : std::vector<std::string>{
           "-depth 8", "-depth 16", "-depth 8 " + kHalfClear,
           "-depth 16 -define tiff:endian=msb -define tiff:tile-geometry=32x16"}) {
    const Bytes file = convert_image(sample_photo(), "-colorspace Lab " + form + " tiff:-");
    EXPECT_LE(
        most_levels_apart(read(file).pixels.view(), magick_decode(file, 3, "-colorspace sRGB")), 6)
        << form;
  }
}

TEST(Cielab, HasItsWhiteAndItsCodingFromTheFile) {
  const auto read_as = [](const Bytes& samples, const std::string& tags) {
    return read(run_tool("convert in -type TrueColor a.tif && exiftool -q -m -WhitePoint= " + tags +
                             " a.tif -o -",
                         write_pnm(row_of(samples))))
        .pixels.take();
  };
  // White, a middle grey, and sRGB's (50, 80, 200) under D65 and under D50.
  const Image expected = row_of({255, 255, 255, 119, 119, 119, 50, 80, 200});
  const Bytes d65 = {255, 0, 0, 128, 0, 0, 100, 32, 256 - 66},
              d50 = {255, 0, 0, 128, 0, 0, 97, 23, 256 - 67};
  const std::string lab = "-PhotometricInterpretation#=8 ";
  EXPECT_LE(most_levels_apart(read_as(d65, lab), expected), 3);
  EXPECT_LE(most_levels_apart(read_as(d50, lab + "'-WhitePoint=0.3457 0.3585'"), expected), 3);
  EXPECT_LE(most_levels_apart(read_as({255, 128, 128, 128, 128, 128, 97, 151, 61},
                                      "-PhotometricInterpretation#=9"),
                              expected),
            3);
}

TEST(Gains, AreNotTakenThroughAProfile) {
  const Image gains = synthetic_photo({75, 53}, 1);
  for (const Bytes& icc :
       {gamma_profile(1, kAdobeChromaticities), gamma_profile(4, kP3Chromaticities)}) {
    const Bytes map = run_with_profile(
        "cjpeg -quality 100 s | exiftool -q -m '-ICC_Profile<=p.icc' -", write_pnm(gains), icc);
    const PhotoInfo upright = {.size = gains.size()};
    const PhotoInfo turned = {.size = gains.size(), .orientation = Orientation::kRotate90};
    for (const Geometry& geometry :
         {Geometry::upright(upright, {40, 0}), Geometry::upright(turned)}) {
      Warnings warnings;
      const Bytes carried = metadata::carry_gain_map(map, {geometry}, false, Executor(), warnings);
      const Picture result = read(carried, {.limits = {}, .reconcile_profile = false});
      const Image expected =
          resize(orient(gains, geometry.applied, Executor()), geometry.plan, Executor());
      EXPECT_GT(plain_psnr(result.pixels.view(), expected), 34);
    }
  }
}

TEST(AdobeRgb, ThatOnlyExifStatesGetsAProfile) {
  const auto tagged = [](const std::string& name, const std::string& tags) {
    return read(run_tool("convert in -strip -quality 100 " + name + " && exiftool -q -m " + tags +
                             " " + name + " -o -",
                         write_pnm(row_of({106, 169, 78}))));
  };
  const std::string option_file = "-ColorSpace#=65535 -InteropIndex#=R03";
  for (const char* name : {"a.jpg", "a.png", "a.webp", "a.tif"}) {
    EXPECT_LE(most_levels_apart(displayed(tagged(name, option_file)), row_of({62, 170, 71})), 5)
        << name;
  }
  EXPECT_EQ(tagged("a.jpg", "-ColorSpace#=2").metadata.icc, adobe_rgb_profile());
  EXPECT_EQ(tagged("a.jpg",
                   "-ColorSpace#=65535 '-WhitePoint=0.313 0.329' "
                   "'-PrimaryChromaticities=0.64 0.33 0.21 0.71 0.15 0.06'")
                .metadata.icc,
            adobe_rgb_profile());
  EXPECT_EQ(tagged("a.jpg", "-ColorSpace#=65535").metadata.icc, Bytes());
  EXPECT_EQ(tagged("a.jpg", "-ColorSpace#=1 -InteropIndex#=R98").metadata.icc, Bytes());
}

}  // namespace
}  // namespace tessera::formats
