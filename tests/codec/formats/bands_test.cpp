// A reader that resizes as it goes must give what resizing its whole picture gives.

#include <tiffio.h>

#include "codec/base/thread_pool.h"
#include "codec/image/resize_pixels.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/tiff_files.h"

namespace tessera::formats {
namespace {

void expect_as_if_whole(ByteSpan file, bool salvage = false) {
  ThreadPool pool(2);
  for (const Conversion& conversion : {Conversion::to_plain({200, 30, 90}), Conversion()}) {
    DecodeSettings settings = {.limits = {}, .conversion = conversion, .salvage = salvage};
    const Picture whole = read(file, settings);
    EXPECT_EQ(whole.salvaged, salvage);
    const Size size = whole.pixels.size();
    for (const ResizePlan& plan :
         {plan_resize(size, {size.width - 3, 0}, Fit::kInside),
          plan_resize(size, {9, 0}, Fit::kInside), plan_resize(size, {1, 1}, Fit::kInside),
          plan_resize(size, {40, 11}, Fit::kCover)}) {
      settings.resize = plan;
      const Picture banded = local_decoder().decode(file, settings, Executor(&pool));
      const Pixels expected = resize(whole.pixels, plan, Executor());
      EXPECT_EQ(banded.pixels.format(), expected.format());
      EXPECT_TRUE(same_pixels(banded.pixels.view(), expected.view())) << plan.size.width;
      EXPECT_EQ(warning_codes(banded), warning_codes(whole));
    }
  }
}

const Image& tall_photo() {
  static const Image kPhoto = synthetic_photo({83, 211}, 3);
  return kPhoto;
}

TEST(Bands, GiveTheSamePixelsInEveryForm) {
  const std::string clear_at_the_end =
      "-alpha set -region 20x5+9+200 -channel A -evaluate set 30% +channel +region ";
  for (const std::string& form :
       std::vector<std::string>{"png24:-",
                                "png8:-",
                                "png32:-",
                                "png64:-",
                                "-interlace PNG png:-",
                                "-colorspace Gray png:-",
                                clear_at_the_end + "png32:-",
                                "-colorspace Gray -depth 16 " + kHalfClear + "png:-",
                                "-define tiff:rows-per-strip=7 tiff:-",
                                "-define tiff:rows-per-strip=211 -depth 16 tiff:-",
                                "-define tiff:tile-geometry=32x32 " + clear_at_the_end + "tiff:-",
                                "-define tiff:tile-geometry=48x80 -interlace plane tiff:-",
                                "-define tiff:tile-geometry=256x256 tiff:-",
                                "-colorspace YCbCr tiff:-",
                                "-colorspace CMYK tiff:-",
                                "bmp3:-",
                                kHalfClear + "bmp:-",
                                "-colors 9 bmp3:-",
                                "ppm:-",
                                "-depth 16 " + kHalfClear + "pam:-"}) {
    SCOPED_TRACE(form);
    expect_as_if_whole(convert_image(tall_photo(), form));
  }
}

TEST(Bands, GiveTheSamePixelsOfADamagedFile) {
  for (const std::string form : {"png24:-", "png32:-", "bmp3:-", "ppm:-"}) {
    SCOPED_TRACE(form);
    Bytes file = convert_image(tall_photo(), form);
    file.resize(file.size() * 2 / 3);
    expect_as_if_whole(file, true);
  }
  for (const TiffForm& form : {TiffForm{COMPRESSION_ADOBE_DEFLATE, 70},
                               {.compression = COMPRESSION_ADOBE_DEFLATE, .tile_side = 32}}) {
    Bytes file = write_tiff(tall_photo(), form);
    std::fill_n(file.begin() + std::ssize(file) / 3, file.size() / 3, 0xFF);
    expect_as_if_whole(file, true);
  }
}

TEST(Bands, ComeRowByRowFromAVeryLargeStrip) {
  const Image image = repeated_image(sample_photo(), {2999, 1001});
  for (const TiffForm& form : {TiffForm{COMPRESSION_LZW},
                               {COMPRESSION_ADOBE_DEFLATE, 990},
                               {COMPRESSION_NONE, 990},
                               {COMPRESSION_ZSTD},
                               {.compression = COMPRESSION_ADOBE_DEFLATE, .planar = true}}) {
    EXPECT_TRUE(same_pixels(read(write_tiff(image, form)).pixels.view(), image))
        << form.compression;
  }
  EXPECT_GT(plain_psnr(read(write_tiff(image, {COMPRESSION_JPEG})).pixels.view(), image), 30);

  Bytes damaged = write_tiff(image, {COMPRESSION_ADOBE_DEFLATE, 990});
  const Image noise = noise_image({100, 100}, 3);
  std::ranges::copy(noise.samples(), damaged.begin() + std::ssize(damaged) / 3);
  EXPECT_TRUE(refused(damaged, "damaged_image"));
  const Picture salvaged = read(damaged, {.limits = {}, .salvage = true});
  for (const int top : {0, 990}) {
    EXPECT_TRUE(same_pixels(salvaged.pixels.view().rows(top, 11), image.view().rows(top, 11)));
  }
}

}  // namespace
}  // namespace tessera::formats
