#include "codec/formats/convert_colour.h"

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/pipeline/pipeline.h"
#include "tessera/tessera.h"
#include "tests/codec/formats/profiles.h"

namespace tessera::formats {
namespace {

Picture noise_picture(SampleFormat format, Bytes icc) {
  Picture picture;
  picture.pixels = Pixels(noise_image({300, 17}, format.pixel_bytes()), format);
  picture.metadata.icc = std::move(icc);
  return picture;
}

// Adobe RGB as a table of 25 points a side. `bend` adds what no matrix can do.
Bytes table_profile(double bend) {
  const auto sample = [](const cmsUInt16Number* in, cmsUInt16Number* out, void* amount) {
    const auto share = [&](int c) { return static_cast<float>(in[c]) / 65535; };
    const float more =
        static_cast<float>(*static_cast<double*>(amount)) * share(0) * (1 - share(1));
    const Light xyz =
        colorants_of(kAdobeChromaticities)({share(0), share(1) + more * share(2), share(2)});
    for (int c = 0; c < 3; ++c) out[c] = std::lround(xyz[c] * 32768);
    return 1;
  };
  const LcmsCurve curve(cmsBuildGamma(nullptr, 2.2));
  std::array curves = {curve.get(), curve.get(), curve.get()};
  cmsStage* table = cmsStageAllocCLut16bit(nullptr, 25, 3, 3, nullptr);
  cmsStageSampleCLut16bit(table, sample, &bend, 0);
  const CHandle<cmsPipeline, cmsPipelineFree> pipeline(cmsPipelineAlloc(nullptr, 3, 3));
  for (cmsStage* stage : {cmsStageAllocToneCurves(nullptr, 3, curves.data()), table,
                          cmsStageAllocToneCurves(nullptr, 3, nullptr)}) {
    cmsPipelineInsertStage(pipeline.get(), cmsAT_END, stage);
  }
  const LcmsProfile profile(cmsCreateProfilePlaceholder(nullptr));
  cmsSetProfileVersion(profile.get(), 2.4);
  cmsSetDeviceClass(profile.get(), cmsSigInputClass);
  cmsSetColorSpace(profile.get(), cmsSigRgbData);
  cmsSetPCS(profile.get(), cmsSigXYZData);
  cmsWriteTag(profile.get(), cmsSigAToB0Tag, pipeline.get());
  return save_profile(profile.get());
}

Bytes with_long_curves(const std::optional<Chromaticities>& primaries) {
  std::vector<LcmsCurve> curves;
  for (const double gamma : {1.8, 2.0, 2.4}) {
    std::vector<uint16_t> table(20000);
    for (int i = 0; i < 20000; ++i) table[i] = std::lround(65535 * std::pow(i / 19999.0, gamma));
    curves.emplace_back(cmsBuildTabulatedToneCurve16(nullptr, table.size(), table.data()));
  }
  return make_profile("Test", primaries ? std::optional(colorants_of(*primaries)) : std::nullopt,
                      curves);
}

Bytes with_private_tag(ByteSpan icc) {
  const LcmsProfile profile = open_profile(icc);
  const Bytes notes(70000, 'x');
  cmsWriteRawTag(profile.get(), static_cast<cmsTagSignature>(0x6E6F7465), notes.data(),
                 notes.size());
  return save_profile(profile.get());
}

TEST(ConvertColour, ShowsTheSameColoursInEveryFormat) {
  const Bytes p3 = profile_with_srgb_curve(colorants_of(kP3Chromaticities));
  for (const SampleFormat format :
       {SampleFormat{3}, {3, true}, {3, false, 16}, {3, true, 10}, {1}, {1, true, 16}}) {
    const bool grey = format.colours == 1;
    for (const Bytes& icc :
         grey ? std::vector{gamma_profile(1.8, {}), Bytes()}
              : std::vector{adobe_rgb_profile(), p3, table_profile(0.5), Bytes()}) {
      Picture picture = noise_picture(format, icc);
      const Image before = displayed(picture);
      convert_colour(picture, {OutputColour::kSrgb}, Executor());
      EXPECT_EQ(picture.metadata.icc, Bytes());
      EXPECT_LE(most_levels_apart(displayed(picture), before), 1);

      // A trip through P3 at 8 bits shows in channels that are nearly dark.
      convert_colour(picture, {OutputColour::kP3}, Executor());
      EXPECT_EQ(picture.metadata.icc, grey ? Bytes() : p3);
      EXPECT_GT(plain_psnr(displayed(picture), before), format.wide() ? 54 : 44);
      EXPECT_EQ(warning_codes(picture), "");
      const int last = format.pixel_bytes() - 1;
      EXPECT_TRUE(!format.alpha ||
                  picture.pixels.row(9)[last] == noise_picture(format, {}).pixels.row(9)[last]);
    }
  }
}

// At 16 bits too, where rounding before the conversion would show.
TEST(ConvertColour, MatchesImageMagick) {
  const LcmsProfile srgb(cmsCreate_sRGBProfile());
  const Bytes p3 = profile_with_srgb_curve(colorants_of(kP3Chromaticities));
  constexpr Chromaticities kProPhoto = {0.3457, 0.3585, 0.7347, 0.2653,
                                        0.1596, 0.8404, 0.0366, 0.0001};
  const Bytes shallow = write_png(sample_photo(), adobe_rgb_profile(), Executor());
  const Bytes deep = run_with_profile("convert s -depth 16 -blur 0x1 -profile p.icc png48:-",
                                      write_pnm(sample_photo()), gamma_profile(1.8, kProPhoto));
  for (const Bytes& file : {shallow, deep}) {
    for (const auto& [target, icc] :
         {std::pair(OutputColour::kSrgb, save_profile(srgb.get())), {OutputColour::kP3, p3}}) {
      const Picture ours = make_picture(plan_plain_picture(file, {.colour = target}, 1), {});
      const Bytes theirs = run_with_profile("convert s -profile p.icc -depth 8 ppm:-", file, icc);
      EXPECT_LE(most_levels_apart(ours.pixels.view(), read(theirs).pixels.view()), 2);
    }
  }
}

TEST(ConvertColour, KeepsAJpegsOwnDataOnlyIfItIsAlreadyThere) {
  const Bytes plain = run_tool("cjpeg -quality 60 in", write_pnm(sample_photo()));
  const Bytes adobe = run_tool("exiftool -q -m -ColorSpace#=2 - <in", plain);
  const auto shown = [](const Result& result) { return displayed(read(result.file)); };
  const Settings to_srgb = {.quality = 95, .colour = OutputColour::kSrgb};
  EXPECT_TRUE(same_pixels(shown(compress(plain, to_srgb)), displayed(read(plain))));
  const Result converted = compress(adobe, to_srgb);
  EXPECT_EQ(read(converted.file).metadata.icc, Bytes());
  EXPECT_GT(plain_psnr(shown(converted), displayed(read(adobe))),
            plain_psnr(shown(converted), displayed(read(plain))));
  EXPECT_NO_THROW(compress(plain, {.lossless = true, .colour = OutputColour::kSrgb}));
  EXPECT_THROW(compress(plain, {.lossless = true, .colour = OutputColour::kP3}), Error);
  EXPECT_THROW(compress(adobe, {.lossless = true, .colour = OutputColour::kSrgb}), Error);
  for (const bool lossless : {false, true}) {
    const Result stripped =
        compress(adobe, {.lossless = lossless, .metadata = MetadataPolicy::kStrip});
    EXPECT_EQ(read(stripped.file).metadata.icc, adobe_rgb_profile());
  }
}

TEST(ConvertColour, LeavesSamplesThatAreAlreadyThere) {
  const LcmsProfile srgb(cmsCreate_sRGBProfile());
  Picture picture = noise_picture({3, false, 16}, save_profile(srgb.get()));
  EXPECT_TRUE(ColourPlan{OutputColour::kSrgb}.accepts(picture.metadata.icc, false));
  EXPECT_FALSE(ColourPlan{OutputColour::kP3}.accepts(picture.metadata.icc, false));
  EXPECT_FALSE(
      ColourPlan{OutputColour::kSrgb}.accepts(gamma_profile(2.2, kSrgbChromaticities), false));
  convert_colour(picture, {OutputColour::kSrgb}, Executor());
  EXPECT_TRUE(same_pixels(picture.pixels.view(), noise_picture({3, false, 16}, {}).pixels.view()));
}

TEST(ConvertColour, KeepsTheMetadataTrue) {
  const Bytes file = run_tool(
      "cjpeg -quality 95 in >a.jpg && exiftool -q -m -Artist=Someone -ColorSpace#=65535 "
      "-InteropIndex#=R03 "
      "-Gamma=2.2 '-WhitePoint=0.313 0.329' '-PrimaryChromaticities=0.64 0.33 0.21 0.71 0.15 0.06' "
      "'-ThumbnailImage<=a.jpg' -XMP-exif:ColorSpace#=65535 -XMP:ICCProfileName=Adobe a.jpg -o -",
      write_pnm(sample_photo()));
  for (const OutputColour target : {OutputColour::kSrgb, OutputColour::kP3}) {
    Picture picture = read(file);
    convert_colour(picture, {target}, Executor());
    const Metadata& left = picture.metadata;
    EXPECT_EQ(metadata::profile_implied_by(left.exif), Bytes());
    EXPECT_EQ(
        as_text(run_tool("exiftool -n -T -Artist -ColorSpace -InteropIndex -Gamma -WhitePoint in",
                         left.exif)),
        target == OutputColour::kSrgb ? "Someone\t1\tR98\t-\t-\n" : "Someone\t65535\t-\t-\t-\n");
    EXPECT_EQ(left.xmp.find("Adobe<"), std::string::npos);
    EXPECT_EQ(left.xmp.find("65535") == std::string::npos, target == OutputColour::kSrgb);
    const auto exif = metadata::Exif::read(left.exif);
    const Picture thumbnail = read(exif ? exif->thumbnail_jpeg() : ByteSpan());
    EXPECT_GT(plain_psnr(thumbnail.pixels.view(), picture.pixels.view()),
              plain_psnr(thumbnail.pixels.view(), read(file).pixels.view()));
  }
}

TEST(LargeProfile, GivesWayWhateverMakesItLarge) {
  struct Case {
    Bytes icc;
    int colours;
    bool keeps_samples;
  };
  Bytes padded = adobe_rgb_profile();
  padded.resize(100'000);
  for (const auto& [icc, colours, keeps_samples] :
       {Case{padded, 3, true},
        {with_private_tag(adobe_rgb_profile()), 3, true},
        {with_long_curves(kP3Chromaticities), 3, true},
        {with_long_curves({}), 1, true},
        {table_profile(0), 3, true},
        {table_profile(0.5), 3, false}}) {
    SCOPED_TRACE(icc.size());
    const Picture before = noise_picture({colours}, icc);
    Picture picture = noise_picture({colours}, icc);
    convert_colour(picture, {.sheds_large_profile = true}, Executor());
    EXPECT_LT(picture.metadata.icc.size(), 4000U);
    EXPECT_EQ(warning_codes(picture), "profile_converted");
    EXPECT_EQ(same_pixels(picture.pixels.view(), before.pixels.view()), keeps_samples);
    EXPECT_LE(most_levels_apart(displayed(picture), displayed(before)), 2);
  }
  Picture ordinary = noise_picture({3}, adobe_rgb_profile());
  convert_colour(ordinary, {.sheds_large_profile = true}, Executor());
  EXPECT_EQ(ordinary.metadata.icc, adobe_rgb_profile());
}

TEST(LargeProfile, GoesOnlyFromAResultThatIsMeantToBeSmall) {
  constexpr auto kStrip = MetadataPolicy::kStrip;
  const Bytes plain = run_tool("cjpeg -quality 60 in", write_pnm(sample_photo()));
  for (const Bytes& icc : {with_private_tag(adobe_rgb_profile()), table_profile(0.5)}) {
    const Bytes file = run_with_profile("exiftool -q '-ICC_Profile<=p.icc' - <s", plain, icc);
    EXPECT_LT(compress(file, {.width = 40}).file.size(), 5000U);
    const Bytes stripped = compress(file, {.quality = 95, .metadata = kStrip}).file;
    EXPECT_LT(stripped.size(), 8000U);
    EXPECT_GT(plain_psnr(displayed(read(stripped)), displayed(read(file))), 34);
    EXPECT_EQ(read(compress(file).file).metadata.icc, icc);
    EXPECT_EQ(read(compress(file, {.lossless = true, .metadata = kStrip}).file).metadata.icc, icc);
  }
}

}  // namespace
}  // namespace tessera::formats
