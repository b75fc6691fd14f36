// Every form of every format, written by another program and compared with how ImageMagick shows
// it.

#include "tests/codec/formats/reading.h"

namespace tessera::formats {
namespace {

struct Form {
  std::string command;  // from the PPM file `in`
  std::string warnings = {};
  int channels = 3;
};

void expect_forms(std::string_view format, const std::vector<Form>& forms) {
  const Bytes source = write_pnm(sample_photo());
  for (const Form& form : forms) {
    SCOPED_TRACE(form.command);
    const Bytes file = run_tool(form.command, source);
    ASSERT_EQ(refusal(file), "read");
    DecodeSettings settings = kPlain;
    settings.ideal_inks = true;  // as ImageMagick takes them
    const Picture photo = read(file, settings);
    EXPECT_EQ(format_name(photo.info.format), format);
    EXPECT_EQ(warning_codes(photo), form.warnings);
    EXPECT_EQ(local_decoder().probe(file, {}).size, sample_photo().size());
    ASSERT_EQ(photo.pixels.view().channels, form.channels);
    // ImageMagick rounds down where we round to the nearest.
    EXPECT_GT(
        plain_psnr(photo.pixels.view(), magick_decode(file, form.channels, "-colorspace sRGB")),
        47);
  }
}

const std::string kConvert = "convert in ";
const std::string kGrey = "convert in -colorspace gray ";

TEST(Forms, Jpeg) {
  expect_forms("jpeg", {{"cjpeg in"},
                        {"cjpeg -progressive in"},
                        {"cjpeg -arithmetic in"},
                        {"cjpeg -arithmetic -progressive in"},
                        {"cjpeg -rgb in"},
                        {"cjpeg -restart 2B in"},
                        {"cjpeg -sample 4x2 in"},
                        {"cjpeg -sample 1x2 in"},
                        {"cjpeg -sample 3x1 in"},
                        {"cjpeg -sample 2x2,2x1,1x2 in"},
                        {"cjpeg -quality 1 in"},
                        {"echo '0;1;2;' >scans && cjpeg -scans scans in"},
                        {"cjpeg -grayscale -sample 2x2 in", "", 1},
                        {kConvert + "-colorspace CMYK jpg:-", "cmyk_converted"},
                        {"/usr/bin/python3 -c 'import sys, PIL.Image as I; "
                         "I.open(\"in\").convert(\"CMYK\").save(sys.stdout.buffer, \"JPEG\")'",
                         "cmyk_converted"}});
}

TEST(Forms, Png) {
  expect_forms("png", {{kConvert + "png24:-"},
                       {kConvert + "-interlace PNG png24:-"},
                       {kConvert + "-colors 4 png:-"},
                       {kConvert + "-depth 16 -blur 0x1 png48:-", "depth_reduced"},
                       {kConvert + kHalfClear + "png32:-", "alpha_flattened"},
                       {kConvert + "png32:-"},
                       {kConvert + "-monochrome png:-", "", 1},
                       {kGrey + kHalfClear + "-depth 8 png:-", "alpha_flattened", 1}});
}

TEST(Forms, Pnm) {
  expect_forms("pnm", {{"cat in"},
                       {kConvert + "-compress none ppm:-"},
                       {kConvert + "-depth 16 ppm:-", "depth_reduced"},
                       {kConvert + "-depth 4 ppm:-"},
                       {kGrey + "pgm:-", "", 1},
                       {kGrey + "-compress none -depth 16 pgm:-", "depth_reduced", 1},
                       {kConvert + "pbm:-", "", 1},
                       {kConvert + "-compress none pbm:-", "", 1},
                       {kConvert + kHalfClear + "pam:-", "alpha_flattened"},
                       {"cat in in", "images_dropped"}});
}

TEST(Forms, Bmp) {
  expect_forms("bmp", {{kConvert + "bmp:-"},
                       {kConvert + "bmp2:-"},
                       {kConvert + "-colors 99 bmp2:-"},
                       {kConvert + "-monochrome bmp3:-"},
                       {kConvert + "-colors 12 bmp3:-"},
                       {kConvert + "-colors 99 -compress none bmp3:-"},
                       {kConvert + "-colors 99 -compress RLE bmp3:-"},
                       {kConvert + "-define bmp:subtype=RGB565 bmp:-"},
                       {kConvert + kHalfClear + "bmp:-", "alpha_flattened"}});
}

TEST(Forms, Gif) {
  expect_forms(
      "gif", {{kConvert + "gif:-"},
              {kConvert + "-interlace GIF gif87:-"},
              {kConvert + "-fill red -draw 'point 3,3' -transparent red gif:-", "alpha_flattened"},
              {kConvert + "'(' in -flip ')' gif:-", "animation_dropped"}});
}

TEST(Forms, Webp) {
  const std::string clear = kConvert + kHalfClear + "png32:clear.png && ";
  expect_forms("webp", {{"cwebp in -o -"},
                        {"cwebp -lossless in -o -"},
                        {clear + "cwebp clear.png -o -", "alpha_flattened"},
                        {clear + "cwebp -lossless clear.png -o -", "alpha_flattened"}});
}

TEST(Forms, Tiff) {
  const std::string tiles = "-define tiff:tile-geometry=32x16 ";
  const std::string strips = "-define tiff:rows-per-strip=16 ";
  expect_forms("tiff",
               {{kConvert + "-compress none tiff:-"},
                {kConvert + strips + "-compress LZW tiff:-"},
                {kConvert + tiles + "-compress zip tiff:-"},
                {kConvert + strips + "-interlace plane tiff:-"},
                {kConvert + strips + "-compress JPEG tiff:-"},
                {kConvert + "-colors 12 tiff:-"},
                {kConvert + "tiff64:-"},
                {kConvert + "-depth 16 -define tiff:endian=msb tiff:-", "depth_reduced"},
                {kGrey + "-depth 12 tiff:-", "depth_reduced", 1},
                {kGrey + "-depth 4 tiff:-", "", 1},
                {kConvert + "-monochrome -compress Group4 tiff:-", "", 1},
                {kConvert + "-colorspace CMYK tiff:-", "cmyk_converted"},
                {kConvert + kHalfClear + "tiff:-", "alpha_flattened"},
                {kConvert + kHalfClear + "-define tiff:alpha=associated tiff:-", "alpha_flattened"},
                {kConvert + "in tiff:-", "images_dropped"}});
}

TEST(Forms, TiffInYcbcr) {
  for (const std::string form : {"-colorspace YCbCr -define tiff:rows-per-strip=16",
                                 "-colorspace YCbCr -define tiff:tile-geometry=32x16"}) {
    EXPECT_GT(plain_psnr(read(convert_image(sample_photo(), form + " tiff:-")).pixels.view(),
                         sample_photo()),
              40)
        << form;
  }
}

TEST(Forms, AnAnimatedWebpGivesItsFirstFrame) {
  const Picture photo =
      read(run_tool("convert in a.png && convert in -flip b.png && "
                    "img2webp a.png b.png -o out && cat out",
                    write_pnm(sample_photo())));
  EXPECT_EQ(warning_codes(photo), "animation_dropped");
  EXPECT_TRUE(same_pixels(photo.pixels.view(), sample_photo()));
}

TEST(Forms, TransparencyIsLaidOnTheBackground) {
  const DecodeSettings options{.limits = {}, .conversion = Conversion::to_plain({200, 100, 0})};
  for (const std::string form :
       {"png32:-", "png:-", "pam:-", "bmp:-", "-type TrueColorAlpha tiff:-"}) {
    const Bytes file = convert_image(flat_image({4, 4}, 3, 40),
                                     "-alpha set -channel A -evaluate set 20% -depth 8 " + form);
    EXPECT_EQ(pixel_at(read(file, options), 1, 1), (std::vector{168, 88, 8})) << form;
  }
}

TEST(Forms, AGifFrameLiesOnItsScreen) {
  const Picture photo = read(convert_image(flat_image({4, 4}, 3, 40), "-page 10x8+3+2 gif:-"));
  EXPECT_EQ(warning_codes(photo), "alpha_flattened");
  EXPECT_EQ(photo.pixels.size(), (Size{10, 8}));
  EXPECT_EQ(pixel_at(photo, 3, 2), (std::vector{40, 40, 40}));
  EXPECT_EQ(pixel_at(photo, 2, 2), (std::vector{255, 255, 255}));
}

TEST(Forms, BmpTopDownAndInFourBitRuns) {
  Bytes file = convert_image(sample_photo(), "-flip bmp3:-");
  std::ranges::copy(Bytes{256 - 53, 255, 255, 255}, &file[22]);  // a negative height
  EXPECT_TRUE(same_pixels(read(file).pixels.view(), sample_photo()));

  Bytes runs(54);
  runs[0] = 'B', runs[1] = 'M', runs[10] = 62, runs[14] = 40;
  runs[18] = 4, runs[22] = 2, runs[26] = 1, runs[28] = 4, runs[30] = 2;
  append(runs, Bytes{3, 2, 1, 0, 9, 8, 7, 0});                 // two colours
  append(runs, Bytes{4, 0x01, 0, 0, 0, 3, 0x11, 0x00, 0, 1});  // a run; three literal pixels
  const Picture photo = read(runs);
  EXPECT_EQ(as_text(photo.pixels.view().samples()),
            "\7\10\11\7\10\11\1\2\3\377\377\377\1\2\3\7\10\11\1\2\3\7\10\11");
  EXPECT_EQ(warning_codes(photo), "alpha_flattened");
}

TEST(Writers, OtherProgramsReadWhatWeWrite) {
  for (const int channels : {1, 3}) {
    const Image image = noise_image({33, 70}, channels);
    EXPECT_TRUE(same_pixels(magick_decode(write_png(image, {}, Executor()), channels), image));
    EXPECT_TRUE(same_pixels(magick_decode(write_pnm(image), channels), image));
  }
}

}  // namespace
}  // namespace tessera::formats
