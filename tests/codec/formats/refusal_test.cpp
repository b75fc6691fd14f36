// Cut-off, oversized and foreign files, cancellation, and the memory that a probe promises.

#include <malloc.h>

#include <algorithm>
#include <fstream>

#include "codec/formats/parsing/integers.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/heif_files.h"

namespace tessera::formats {
namespace {

using namespace std::string_view_literals;

struct NamedFile {
  std::string name;
  Bytes bytes;
};

// Each has its headers first and its pixels last.
const std::vector<NamedFile>& one_of_each() {
  static const std::vector<NamedFile> kFiles = [] {
    const Image photo = synthetic_photo({128, 128}, 3);
    std::vector<NamedFile> files;
    for (const char* command :
         {"cjpeg in", "cjpeg -progressive in", "cjpeg -arithmetic in", "convert in -strip png:-",
          "cat in", "convert in -compress none ppm:-", "convert in bmp:-",
          "convert in -colors 99 -compress RLE bmp3:-", "convert in gif:-", "cwebp -q 99 in -o -",
          "cwebp -lossless in -o -",
          "convert in -define tiff:rows-per-strip=8 a.tif && exiftool -q -Artist=A a.tif -o -"}) {
      files.push_back({command, run_tool(command, write_pnm(photo))});
    }
    for (const std::string flags : {"", "--avif"}) {
      const HeifItem tile = heif_tile(synthetic_photo({128, 64}, 3), flags);
      files.push_back(
          {"heif-enc " + flags, heif_file({heif_grid({128, 128}, 1, 2, 2), tile, tile})});
    }
    return files;
  }();
  return kFiles;
}

TEST(CutOff, IsRefusedUnlessSalvaging) {
  for (const auto& [name, bytes] : one_of_each()) {
    SCOPED_TRACE(name);
    const ByteSpan most = ByteSpan(bytes).first(bytes.size() * 4 / 5);
    EXPECT_TRUE(refused(most, "truncated_image", "`salvage = true`"));
    const Picture salvaged = read(most, {.limits = {}, .salvage = true});
    EXPECT_TRUE(salvaged.salvaged);
    EXPECT_EQ(warning_codes(salvaged), "salvaged");
    const int intact = salvaged.info.format == Format::kBmp ? 112 : 0;
    EXPECT_GT(plain_psnr(salvaged.pixels.view().rows(intact, 16),
                         read(bytes).pixels.view().rows(intact, 16)),
              30);
  }
}

TEST(CutOff, NeverGivesWrongPixelsSilently) {
  for (const auto& [name, bytes] : one_of_each()) {
    const Picture whole = read(bytes);
    for (size_t missing = 1; missing < bytes.size(); missing += 1 + missing / 8) {
      const Bytes part(bytes.begin(), bytes.end() - static_cast<ptrdiff_t>(missing));
      if (refusal(part) != "read" || !read(part).warnings.empty()) continue;
      EXPECT_TRUE(same_pixels(read(part).pixels.view(), whole.pixels.view()))
          << name << " less " << missing;
    }
  }
}

TEST(Limits, AreJudgedByTheProbe) {
  for (const auto& [name, bytes] : one_of_each()) {
    for (const ImageLimits limits : {ImageLimits{.max_pixels = 128 * 128 - 1}, {.max_side = 127}}) {
      EXPECT_THROW(local_decoder().probe(bytes, limits), Error) << name;
      EXPECT_TRUE(refused(bytes, "image_too_large", "128x", {.limits = limits})) << name;
    }
    EXPECT_NO_THROW(local_decoder().probe(bytes, {.max_pixels = 128 * 128, .max_side = 128}))
        << name;
  }
  EXPECT_TRUE(refused(as_bytes("P6 60000 60000 255\n"), "image_too_large", "60000x60000"));
}

TEST(Limits, CountProgressiveScans) {
  const Bytes& ten_scans = one_of_each()[1].bytes;
  EXPECT_TRUE(refused(ten_scans, "too_many_scans", "10 scans", {.limits = {.max_scans = 9}}));
  EXPECT_EQ(refusal(ten_scans, {.limits = {.max_scans = 10}}), "read");
}

TEST(Cancellation, StopsEveryReader) {
  const Executor stopped(nullptr, [] { return true; });
  for (const auto& [name, bytes] : one_of_each()) {
    try {
      local_decoder().decode(bytes, {.limits = {}, .salvage = true}, stopped);
      ADD_FAILURE() << name;
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::kCancelled) << name;
    }
  }
}

TEST(ForeignFiles, AreNamed) {
  for (const auto& [start, name] : std::initializer_list<std::pair<std::string_view, const char*>>{
           {"%PDF-1.7", "PDF"},
           {"\0\0\0\x14"
            "ftypisom\0\0\0\0mp41"sv,
            "video (MP4)"},
           {"\0\0\0\x14"
            "ftypqt  \0\0\0\0qt  "sv,
            "video (QuickTime)"},
           {"\xFF\x0A\1\2", "JPEG XL"},
           {"II*\0\x10\0\0\0CR\2\0"sv, "camera raw"},
           {"<?xml version='1.0'?><svg/>", "SVG"},
           {"/9j/4AAQSkZJRg", "base64"},
           {"https://example.com/a.jpg", "URL"},
           {"BMW is a maker of cars", "text"},
           {"\1\2\3", "not an image"}}) {
    EXPECT_TRUE(refused(as_bytes(start), "unsupported_format", name));
  }
  const Bytes floats = convert_image(
      sample_photo(), "-depth 32 -define quantum:format=floating-point -compress zip tiff:-");
  EXPECT_TRUE(refused(floats, "unsupported_format", "floating-point"));
  const Bytes dng = run_tool("convert in a.tif && exiftool -q -DNGVersion=1.4.0.0 a.tif -o -",
                             write_pnm(sample_photo()));
  EXPECT_TRUE(refused(dng, "unsupported_format", "DNG"));
}

size_t process_bytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  size_t kibibytes = 0;
  for (std::string word; status >> word && word != field;) continue;
  status >> kibibytes;
  return kibibytes << 10;
}

TEST(Memory, StaysWithinWhatTheProbePromises) {
#ifdef TESSERA_SANITIZED
  GTEST_SKIP() << "Sanitizers keep memory of their own.";
#endif
  const Image photo = synthetic_photo({1280, 960}, 3);
  const std::string clear = "convert in " + kHalfClear + "pam:clear && ";
  std::vector<NamedFile> files = {
      {"heif", heif_encode(photo, "-q 30 -p preset=ultrafast")},
      {"avif", heif_encode(photo, "-q 30 --avif -p realtime=true -p speed=9")}};
  for (const std::string& command : std::vector<std::string>{
           "cjpeg -quality 99 in", "cjpeg -progressive -arithmetic in", "cat in",
           "convert in -quality 10 png48:-", "convert in -quality 10 png64:-",
           "convert in -colorspace CMYK jpg:-",
           "convert in -depth 16 -compress LZW -define tiff:rows-per-strip=960 tiff:-",
           "cwebp -m 0 in -o -", "cwebp -z 0 in -o -", clear + "cwebp -m 0 clear -o -"}) {
    files.push_back({command, run_tool(command, write_pnm(photo))});
  }
  for (const auto& [name, bytes] : files) {
    const PhotoInfo info = local_decoder().probe(bytes, {});
    read(bytes);  // so that the library's code is paged in
    for (const DecodeSettings& settings : {kPlain, DecodeSettings()}) {
      malloc_trim(0);
      if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush)) {
        GTEST_SKIP() << "The peak can't be reset here.";
      }
      const size_t before = process_bytes("VmRSS:");
      const Picture decoded = read(bytes, settings);
      const size_t used = process_bytes("VmHWM:") - before;
      const DecodeEstimate estimate = estimate_decode(info, settings);
      EXPECT_GT(used, photo.samples().size() / 2) << name;
      EXPECT_LE(used, estimate.pixel_bytes() + estimate.working_bytes) << name;
    }
  }
}

}  // namespace
}  // namespace tessera::formats
