#include "codec/inspection/views.h"
#include "tessera/tessera.h"
#include "tests/codec/formats/profiles.h"

namespace tessera::formats {
namespace {

std::string codes_of(const Decompressed& made) {
  Picture holder;
  holder.warnings = made.warnings;
  return warning_codes(holder);
}

TEST(Decompress, GivesThePixelsOfEveryFormat) {
  struct Case {
    std::string form;
    std::string lost_as_pnm;
  };
  for (const auto& [form, lost_as_pnm] : std::vector<Case>{
           {"bmp3:-", ""},
           {"gif:-", ""},
           {"-colorspace Gray pgm:-", ""},
           {"-orient RightTop tiff:-", ""},
           {"-depth 16 -blur 0x1 " + kHalfClear + "tiff:-", "alpha_flattened depth_reduced"},
           {kHalfClear + "-define webp:lossless=true webp:-", "alpha_flattened"}}) {
    SCOPED_TRACE(form);
    const Bytes file = convert_image(sample_photo(), form);
    const Decompressed png = decompress(file), pnm = decompress(file, PixelFormat::kPnm);
    const std::string exact = " -auto-orient -depth 16 rgba:-";
    EXPECT_EQ(run_tool("convert in" + exact, png.file), run_tool("convert in" + exact, file));
    EXPECT_EQ(codes_of(png), "");
    EXPECT_TRUE(same_pixels(read(pnm.file).pixels.view(), read(png.file).pixels.view()));
    EXPECT_EQ(codes_of(pnm), lost_as_pnm);
  }
}

TEST(Decompress, KeepsWhatTheSamplesMeanOrSaysSo) {
  const Bytes tagged = write_png(sample_photo(), adobe_rgb_profile(), Executor());
  EXPECT_EQ(read(decompress(tagged).file).metadata.icc, adobe_rgb_profile());
  EXPECT_EQ(codes_of(decompress(tagged, PixelFormat::kPnm)), "profile_dropped");

  const Bytes pq = run_tool(
      "convert in a.png && avifenc -s 10 -d 10 --cicp 9/16/9 a.png o.avif >&2 && cat o.avif",
      write_pnm(sample_photo()));
  const Picture kept = read(decompress(pq).file, {});
  EXPECT_TRUE(kept.hdr.has_value());
  EXPECT_TRUE(same_pixels(kept.pixels.view(), read(pq, {}).pixels.view()));
  EXPECT_EQ(codes_of(decompress(pq, PixelFormat::kPnm)), "hdr_tone_mapped depth_reduced");
}

TEST(ErrorView, OpensAResultThatHoldsGreyAsRgb) {
  const Bytes grey = write_pnm(synthetic_photo({40, 30}, 1));
  const Settings exact = {.codec = "webp", .lossless = true};
  const Decompressed view = inspection::plan_error_view(grey, exact, 4, 1).run(Executor());
  EXPECT_TRUE(same_pixels(read(view.file).pixels.view(), flat_image({40, 30}, 1, 128)));
}

}  // namespace
}  // namespace tessera::formats
