#include <algorithm>
#include <cmath>

#include "codec/formats/colour/lcms.h"
#include "codec/formats/colour/reconcile.h"
#include "codec/formats/colour/tone_map.h"
#include "codec/formats/colour/ycbcr.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/simd_targets.h"

namespace tessera::formats {
namespace {

Bytes display_p3() {
  Warnings none;
  return profile_for(Cicp{12, 13}, false, none);
}

// A plane's value at a pixel's centre, by linear interpolation.
double plain_sample(const Planes& planes, int c, int x, int y) {
  const int across = c > 0 && planes.chroma < 3 ? 2 : 1, down = c > 0 && planes.chroma == 1 ? 2 : 1;
  const double u = (x + 0.5) / across - 0.5, v = (y + 0.5) / down - 0.5;
  double sum = 0;
  for (const double i : {std::floor(u), std::floor(u) + 1}) {
    for (const double j : {std::floor(v), std::floor(v) + 1}) {
      const int column = std::clamp(static_cast<int>(i), 0, (planes.size.width - 1) / across);
      const int row = std::clamp(static_cast<int>(j), 0, (planes.size.height - 1) / down);
      const uint8_t* samples = planes.data[c] + row * planes.stride[c];
      sum +=
          (1 - std::abs(u - i)) * (1 - std::abs(v - j)) *
          (planes.bits > 8 ? reinterpret_cast<const uint16_t*>(samples)[column] : samples[column]);
    }
  }
  return sum;
}

// BT.709 in limited range, from 0 to 1.
double plain_rgb(const Planes& planes, int channel, int x, int y) {
  const double unit = 1 << (planes.bits - 8);
  const auto chroma = [&](int c) {
    return planes.chroma == 0 ? 0 : (plain_sample(planes, c, x, y) / unit - 128) / 224;
  };
  const double luma = (plain_sample(planes, 0, x, y) / unit - 16) / 219;
  const double red = luma + 1.5748 * chroma(2), blue = luma + 1.8556 * chroma(1);
  const double green = (luma - 0.2126 * red - 0.0722 * blue) / 0.7152;
  return std::clamp(std::array{red, green, blue}[channel], 0.0, 1.0);
}

void expect_plain_rows(const Planes& planes) {
  YcbcrRows rows(planes, {1, 13, 1, false});
  double narrow_error = 0, deep_error = 0;
  for (int y = 0; y < planes.size.height; ++y) {
    for (int i = 0; i < 3 * planes.size.width; ++i) {
      const double exact = plain_rgb(planes, i % 3, i / 3, y);
      narrow_error = std::max(narrow_error, std::abs(rows.narrow(y)[i] - 255 * exact));
      deep_error = std::max(deep_error, std::abs(rows.deep(y)[i] - 65535 * exact));
    }
  }
  EXPECT_LT(narrow_error, 0.501) << planes.bits << " bits, chroma " << planes.chroma;
  EXPECT_LT(deep_error, 0.6) << planes.bits << " bits, chroma " << planes.chroma;
}

TEST(YcbcrRows, MatchAPlainReferenceOnEveryTarget) {
  Image noise = noise_image({200, 15}, 1);
  for (const int bits : {8, 10}) {
    for (size_t i = 1; bits > 8 && i < noise.samples().size(); i += 2) noise.samples()[i] %= 4;
    for_each_simd_target([&] {
      for (const Size size : {Size{1, 1}, {64, 4}, {37, 5}}) {
        for (int chroma = 0; chroma < 4; ++chroma) {
          expect_plain_rows(
              {{noise.row(0), noise.row(5), noise.row(10)}, {200, 200, 200}, size, bits, chroma});
        }
      }
    });
  }
}

TEST(Profiles, DisplayP3HasItsPublishedRed) {
  const Bytes icc = display_p3();
  const LcmsProfile profile = open_profile(icc);
  const auto* red = static_cast<cmsCIEXYZ*>(cmsReadTag(profile.get(), cmsSigRedColorantTag));
  EXPECT_NEAR(red->X, 0.5151, 0.0005);
  EXPECT_NEAR(red->Y, 0.2412, 0.0005);
}

TEST(Profiles, OneThatCannotDescribeThePixelsGoesWithAWarning) {
  const auto reconcile = [](Bytes icc, int channels) {
    Picture photo;
    photo.pixels = Pixels(flat_image({2, 2}, channels, 128));
    reconcile_profile(icc, photo.pixels, photo.warnings);
    EXPECT_EQ(icc.empty(), !photo.warnings.empty());
    return std::pair(warning_codes(photo), pixel_at(photo, 0, 0)[0]);
  };
  Warnings none;
  using Outcome = std::pair<std::string, int>;
  EXPECT_EQ(reconcile(display_p3(), 3), Outcome("", 128));
  EXPECT_EQ(reconcile(Bytes(200, 7), 3), Outcome("profile_dropped", 128));
  EXPECT_EQ(reconcile(profile_for(Cicp{1, 8}, false, none), 1), Outcome("profile_converted", 188));
}

TEST(Profiles, PngGammaBecomesOne) {
  EXPECT_TRUE(read(convert_image(sample_photo(), "png24:-")).metadata.icc.empty());
  const Picture linear =
      read(convert_image(sample_photo(), "-strip png24:- | exiftool -PNG:Gamma=1 -"));
  const LcmsProfile profile = open_profile(linear.metadata.icc);
  ASSERT_TRUE(profile);
  EXPECT_NEAR(cmsEstimateGamma(
                  static_cast<cmsToneCurve*>(cmsReadTag(profile.get(), cmsSigRedTRCTag)), 0.01),
              1, 0.01);
}

// BT.2408 puts a grey card at 38% of either signal, and reference white at 58% and 75%.
TEST(ToneMap, KeepsMidtonesAndFitsHighlights) {
  for (const auto& [transfer, white] : {std::pair{Cicp::kPq, 0.58}, {Cicp::kHlg, 0.75}}) {
    const auto mapped = [map = ToneMap({9, transfer})](double signal) {
      const std::vector<uint16_t> in(3, static_cast<uint16_t>(65535 * signal));
      std::array<uint8_t, 3> out{};
      map.apply(in.data(), 1, 3, out.data());
      return out[1];
    };
    EXPECT_EQ(mapped(0), 0);
    EXPECT_NEAR(mapped(0.38), 100, 3);  // 26 of 203 cd/m²
    EXPECT_NEAR(mapped(white), 225, 3);
    EXPECT_GT(mapped(1), 245);
  }
}

TEST(Descriptions, ComeOutOfEveryContainer) {
  const std::string tag = " && exiftool -q -m -Artist=Someone -XMP:Title=Harbour -Orientation#=6 ";
  const std::string tag_iptc = tag + "-IPTC:Keywords=boats ";
  const Bytes source = write_png(sample_photo(), display_p3(), Executor());
  for (const std::string& command :
       {"convert in a.jpg" + tag_iptc + "a.jpg", "cp in a.png" + tag_iptc + "a.png",
        "convert in a.tif" + tag_iptc + "a.tif",
        "cwebp -metadata icc in -o a.webp" + tag + "a.webp", "convert in a.gif" + tag + "a.gif",
        "cp in i.png && heif-enc i.png -o a.heic >&2" + tag + "a.heic",
        "cp in i.png && heif-enc --avif i.png -o a.avif >&2" + tag + "a.avif"}) {
    SCOPED_TRACE(command);
    const Bytes file = run_tool(command + " -o -", source);
    const Picture photo = read(file);
    const Metadata& found = photo.metadata;
    EXPECT_EQ(warning_codes(photo), "");
    EXPECT_EQ(found.icc, display_p3());
    EXPECT_NE(found.xmp.find("Harbour"), std::string::npos);
    EXPECT_TRUE(found.xmp.ends_with("?>"));
    EXPECT_EQ(find_text(found.iptc, "boats") != std::string::npos,
              command.find(tag_iptc) != std::string::npos);
    if (photo.info.format != Format::kGif) {
      EXPECT_NE(find_text(found.exif, "Someone"), std::string::npos);
      EXPECT_TRUE(as_text(found.exif).starts_with("II") || as_text(found.exif).starts_with("MM"));
    }
    EXPECT_EQ(photo.info.orientation, Orientation::kRotate90);
    EXPECT_EQ(local_decoder().probe(file, {}).orientation, Orientation::kRotate90);
  }
  EXPECT_EQ(read(run_tool("convert in bmp:-", source)).metadata.icc, display_p3());
}

}  // namespace
}  // namespace tessera::formats
