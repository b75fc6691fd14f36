// Alpha, deep samples and HDR: kept by default, and converted alike while decoding and afterwards.

#include <algorithm>

#include "codec/formats/convert.h"
#include "codec/formats/reshape.h"
#include "codec/image/orient_pixels.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/png_files.h"

namespace tessera::formats {
namespace {

struct NativeFile {
  std::string command;  // from the PPM file `in`
  SampleFormat format;
};

const std::vector<std::pair<NativeFile, Bytes>>& native_files() {
  static const auto kFiles = [] {
    const std::string deep = "convert in -depth 16 -blur 0x1 ";
    // Not by -fx, with which ImageMagick 7.1.1 prints a stray word into the file.
    const std::string fade =
        "'(' +clone -colorspace gray -flop -level 30%,70% ')' -alpha off "
        "-compose CopyOpacity -composite ";
    const std::string grey = "-colorspace gray ";
    const std::vector<NativeFile> kinds = {
        {deep + "png48:-", {3, false, 16}},
        {deep + "png64:-", {3, false, 16}},
        {deep + fade + "-interlace PNG png64:-", {3, true, 16}},
        {deep + grey + fade + "png:-", {1, true, 16}},
        {"convert in " + fade + "png32:-", {3, true}},
        {"convert in " + grey + fade + "-depth 8 png:-", {1, true}},
        {deep + fade + "pam:-", {3, true, 16}},
        {deep + grey + "-depth 10 pgm:-", {1, false, 10}},
        {deep + fade + "tiff:-", {3, true, 16}},
        {deep + grey + "-depth 12 tiff:-", {1, false, 12}},
        {"convert in " + fade + "bmp:-", {3, true}},
        {"convert in -fill red -draw 'point 3,3' -transparent red gif:-", {3, true}},
        {"convert in gif:-", {3}},
        {"convert in " + fade + "a.png && cwebp -exact -lossless a.png -o -", {3, true}}};
    std::vector<std::pair<NativeFile, Bytes>> files;
    files.reserve(kinds.size());
    for (const NativeFile& file : kinds) {
      files.emplace_back(file, run_tool(file.command, write_pnm(sample_photo())));
    }
    return files;
  }();
  return kFiles;
}

// On a scale of 65535.
int sample_at(const Pixels& pixels, int y, int index) {
  return pixels.format().wide() ? pixels.wide_row(y)[index] : 257 * pixels.row(y)[index];
}

// Against ImageMagick's 16-bit RGBA.
int largest_difference(const Pixels& pixels, ByteSpan file) {
  const Bytes theirs = run_tool("convert in -depth 16 -endian LSB rgba:-", file);
  const SampleFormat format = pixels.format();
  const auto* rgba = reinterpret_cast<const uint16_t*>(theirs.data());
  int largest = 0;
  for (int y = 0; y < pixels.size().height; ++y) {
    for (int x = 0; x < pixels.size().width; ++x, rgba += 4) {
      for (int c = 0; c < format.channels(); ++c) {
        const int ours = sample_at(pixels, y, x * format.channels() + c);
        largest = std::max(largest, std::abs(ours - rgba[c < format.colours ? c : 3]));
      }
    }
  }
  return largest;
}

TEST(Native, NothingIsLostByDefault) {
  for (const auto& [native, bytes] : native_files()) {
    SCOPED_TRACE(native.command);
    const Picture picture = read(bytes, {});
    EXPECT_EQ(warning_codes(picture), "");
    ASSERT_EQ(picture.pixels.format(), native.format);
    EXPECT_LE(largest_difference(picture.pixels, bytes), 1);
    const PhotoInfo info = local_decoder().probe(bytes, {});
    EXPECT_EQ(info.bits, native.format.bits);
    EXPECT_GE(info.alpha, native.format.alpha);
  }
}

TEST(Native, PremultipliedAlphaBecomesStraight) {
  for (const int depth : {8, 16}) {
    const std::string clear = (kHalfClear + "-depth ").append(std::to_string(depth));
    // ImageMagick 7 doesn't premultiply correctly, so halve the colours and then change the tag.
    const std::string tiff = clear + " tiff:-";
    Bytes file = convert_image(sample_photo(),
                               "-channel RGB -evaluate multiply 0.5 +channel -define "
                               "tiff:endian=lsb -define tiff:alpha=unassociated " +
                                   tiff);
    const Bytes unassociated = {0x52, 1, 3, 0, 1, 0, 0, 0, 2};
    const auto field =
        std::search(file.begin(), file.end(), unassociated.begin(), unassociated.end());
    ASSERT_TRUE(field != file.end());
    field[8] = 1;
    EXPECT_LE(
        largest_difference(read(file, {}).pixels, convert_image(sample_photo(), clear + " pam:-")),
        depth == 8 ? 2 * 257 : 2);
  }
}

TEST(Native, ConvertingAfterwardsIsTheSameAsWhileDecoding) {
  std::vector<Bytes> files;
  for (const auto& [native, bytes] : native_files()) files.push_back(bytes);
  for (const size_t png : {0, 2, 3, 4}) {
    files.push_back(with_png_chunk(files[png], "cICP", Bytes{9, Cicp::kPq, 0, 1}));
  }
  for (const Conversion conversion : {Conversion::to_plain(),
                                      {true, 8, false},
                                      {true, 10, true},
                                      {true, 16, false},
                                      {false, 16, false}}) {
    for (const Bytes& file : files) {
      const Picture direct = read(file, {.limits = {}, .conversion = conversion});
      Picture later = read(file, {});
      convert(later, conversion, Executor());
      EXPECT_EQ(later.pixels.format(), direct.pixels.format());
      EXPECT_TRUE(same_pixels(later.pixels.view(), direct.pixels.view()));
      EXPECT_EQ(warning_codes(later), warning_codes(direct));
      EXPECT_EQ(later.hdr.has_value(), direct.hdr.has_value());
    }
  }
}

TEST(Native, HdrIsKeptOrMappedAtEitherDepth) {
  const Bytes file = with_png_chunk(native_files()[0].second, "cICP", Bytes{9, Cicp::kHlg, 0, 1});
  EXPECT_TRUE(local_decoder().probe(file, {}).hdr_samples);
  const Picture kept = read(file, {});
  EXPECT_EQ(kept.hdr.value_or(Cicp()).transfer, Cicp::kHlg);
  EXPECT_EQ(largest_difference(kept.pixels, native_files()[0].second), 0);
  Picture mapped = read(file, {.limits = {}, .conversion = {.keeps_hdr = false}});
  EXPECT_EQ(warning_codes(mapped), "hdr_tone_mapped");
  convert(mapped, Conversion::to_plain(), Executor());
  EXPECT_GT(plain_psnr(mapped.pixels.view(), read(file).pixels.view()), 55);
}

TEST(Native, HeifKeepsItsBitsAndAlpha) {
  const Bytes file = run_tool("convert in " + kHalfClear +
                                  "png64:a.png && heif-enc -b 10 -q 95 a.png -o out >&2 && cat out",
                              write_pnm(flat_image({29, 70}, 3, 55)));
  const Picture picture = read(file, {});
  ASSERT_EQ(picture.pixels.format(), (SampleFormat{3, true, 10}));
  EXPECT_NEAR(picture.pixels.wide_row(9)[1], 55 * 257, 200);
  EXPECT_NEAR(picture.pixels.wide_row(9)[3], 32768, 100);
}

TEST(Native, TheProbeCountsFrames) {
  for (const std::string command :
       {"convert in in in gif:-", "convert in in in tiff:-",
        "convert in a.png && convert in -flip b.png && img2webp a.png b.png a.png -o o && cat o"}) {
    EXPECT_EQ(local_decoder().probe(run_tool(command, write_pnm(sample_photo())), {}).frames, 3);
  }
}

TEST(Reshape, CropsTheUprightPictureInEveryOrientationAndFormat) {
  for (const size_t file : {0, 2, 3, 5, 7}) {
    Picture picture = read(native_files()[file].second, {});
    const SampleFormat format = picture.pixels.format();
    for (int turn = 1; turn <= 8; ++turn) {
      picture.info.orientation = Orientation{turn};
      const Pixels upright = orient(picture.pixels, picture.info.orientation, Executor());
      const double width = upright.size().width, height = upright.size().height;
      Geometry geometry = Geometry::upright(picture.info);
      geometry.plan = {{20, 30}, {7 / width, 2 / height, 20 / width, 30 / height}};
      const Pixels cropped = reshape(picture, geometry, Executor());
      for (int y = 0; y < 30; ++y) {
        EXPECT_TRUE(std::equal(cropped.row(y), cropped.row(y) + 20 * format.pixel_bytes(),
                               upright.row(y + 2) + 7 * format.pixel_bytes()))
            << "file " << file << ", orientation " << turn << ", row " << y;
      }
    }
  }
}

}  // namespace
}  // namespace tessera::formats
