// Uncompressed TIFFs, which we read ourselves, beside the same pictures as libtiff reads them.

#include "codec/formats/tiff/plain_strips.h"

#include "tests/codec/formats/reading.h"

namespace tessera::formats {
namespace {

Bytes tiff_of_sample(const std::string& form, const std::string& compression = "none") {
  return convert_image(sample_photo(), form + " -compress " + compression + " tiff:-");
}

TEST(PlainStrips, GiveWhatLibtiffGives) {
  for (const std::string& form :
       {std::string(), std::string("-define tiff:rows-per-strip=7 -orient right-top"),
        std::string("-colorspace gray -depth 8"), std::string("-depth 16 -blur 0x1"),
        std::string("-depth 16 -blur 0x1 -define tiff:endian=msb"), std::string(kHalfClear),
        kHalfClear + std::string("-colorspace gray -depth 16 -define tiff:alpha=associated")}) {
    SCOPED_TRACE(form);
    const Bytes plain = tiff_of_sample(form);
    const Bytes packed = tiff_of_sample(form, "LZW");
    ASSERT_TRUE(tiff::PlainStrips::find(plain));
    ASSERT_FALSE(tiff::PlainStrips::find(packed));
    const DecodeSettings small = {.limits = {}, .resize = ResizePlan{{9, 7}, {}}};
    for (const DecodeSettings& settings : {DecodeSettings(), kPlain, small}) {
      const Picture ours = read(plain, settings);
      const Picture theirs = read(packed, settings);
      EXPECT_EQ(ours.pixels.format(), theirs.pixels.format());
      EXPECT_EQ(as_text(ours.pixels.view().samples()), as_text(theirs.pixels.view().samples()));
      EXPECT_EQ(ours.info.orientation, theirs.info.orientation);
      EXPECT_EQ(warning_codes(ours), warning_codes(theirs));
    }
  }
}

TEST(PlainStrips, LeaveEveryOtherFormToLibtiff) {
  for (const char* form :
       {"-interlace plane", "-define tiff:tile-geometry=32x16", "-colors 12 -type palette",
        "-colorspace CMYK", "-colorspace gray -depth 4", "-define tiff:fill-order=lsb",
        "-define quantum:format=signed -depth 16",
        "-alpha set -define tiff:alpha=unspecified -type TrueColorAlpha"}) {
    EXPECT_FALSE(tiff::PlainStrips::find(tiff_of_sample(form))) << form;
  }
}

TEST(PlainStrips, LeaveAStripThatPassesTheEndToLibtiff) {
  Bytes file = tiff_of_sample("-define tiff:rows-per-strip=7");
  const auto reader = metadata::TiffReader::open(file).value();
  const metadata::TiffField offsets = *reader.first().find(273);
  metadata::write_integer(file, offsets.offset, offsets.unit(), file.size() - 10, reader.endian());
  EXPECT_FALSE(tiff::PlainStrips::find(file));
  EXPECT_TRUE(refused(file, "truncated_image"));
}

}  // namespace
}  // namespace tessera::formats
