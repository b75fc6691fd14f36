#include <gtest/gtest.h>

#include "codec/formats/write_image.h"
#include "tessera/archive.h"
#include "tests/support/jpeg_variety.h"
#include "tests/support/test_images.h"

namespace tessera {
namespace {

const Settings kArchiving = {.codec = "archive"};

template <typename Work>
std::string error_of(const Work& work) {
  try {
    work();
    return "none";
  } catch (const Error& error) {
    return error.code() + std::string(": ") + error.what();
  }
}

TEST(ArchiveFrontDoor, PacksChecksAndRestores) {
  const Bytes file = testing::jpeg_with({.size = {160, 120}});
  const Result result = compress(file, {.codec = "archive", .verify = false});
  ASSERT_TRUE(result.report.cross_check.has_value());
  EXPECT_TRUE(result.report.cross_check.value_or(CrossCheck()).ok);
  EXPECT_EQ(result.report.output.size, (Size{160, 120}));
  EXPECT_TRUE(result.report.warnings.empty());

  EXPECT_TRUE(is_archive(ByteSpan(result.file).first(5)));
  EXPECT_EQ(error_of([&] { verify_archive(result.file); }), "none");
  EXPECT_TRUE(restore_archive(result.file) == file);
  const Decompressed restored = decompress(result.file);
  EXPECT_EQ(restored.media_type, "image/jpeg");
  EXPECT_TRUE(restored.file == file);
}

TEST(ArchiveFrontDoor, TellsOtherFilesFromArchives) {
  const Bytes file = testing::jpeg_with({});
  for (const Bytes& other : {file, compress(file, {.codec = "block"}).file, Bytes()}) {
    EXPECT_FALSE(is_archive(other));
    EXPECT_TRUE(error_of([&] { verify_archive(other); }).starts_with("unsupported_format"));
  }
}

TEST(ArchiveFrontDoor, TakesJpegsThatNoDecoderReads) {
  const Bytes whole = testing::jpeg_with({.arithmetic = true});
  for (size_t size = 2; size <= whole.size(); ++size) {
    const ByteSpan file = ByteSpan(whole).first(size);
    const Result result = compress(file, kArchiving);
    ASSERT_TRUE(std::ranges::equal(decompress(result.file).file, file)) << size;
    ASSERT_EQ(result.report.warnings.at(0).code, "archive_stored");
  }
}

TEST(ArchiveFrontDoor, StoresAnImageThatIsOverTheLimits) {
  const Bytes file = testing::jpeg_with({.size = {160, 120}});
  const ImageLimits tight = {.max_pixels = 10'000};
  const Result stored = compress(file, {.codec = "archive", .limits = tight});
  EXPECT_EQ(stored.report.warnings.at(0).code, "archive_stored");
  EXPECT_TRUE(restore_archive(stored.file, tight) == file);
  const Bytes modelled = compress(file, kArchiving).file;
  EXPECT_TRUE(error_of([&] { restore_archive(modelled, tight); }).starts_with("image_too_large"));
}

TEST(ArchiveFrontDoor, RefusesWhatIsNoJpeg) {
  const Bytes pnm = formats::write_pnm(testing::flat_image({8, 8}, 3, 9));
  EXPECT_TRUE(error_of([&] { compress(pnm, kArchiving); }).starts_with("unsupported_format"));
  const std::vector<Settings> both = {kArchiving, {}};
  EXPECT_TRUE(error_of([&] { renditions(pnm, both); }).starts_with("unsupported_format"));
}

TEST(ArchiveFrontDoor, NamesTheSettingThatWouldChangeThePhoto) {
  const std::vector<std::pair<std::string, Settings>> cases = {
      {"quality", {.quality = 90}},
      {"max_bytes", {.max_bytes = 9000}},
      {"width", {.width = 100}},
      {"metadata", {.metadata = MetadataPolicy::kNoLocation}},
      {"progressive", {.progressive = true}},
      {"hdr", {.hdr = HdrPolicy::kDrop}},
      {"rotate", {.rotate = 90}},
      {"flip", {.flip = Flip::kVertical}},
  };
  for (auto [name, settings] : cases) {
    settings.codec = "archive";
    const std::string error = error_of([&own = settings] { check_settings(own); });
    EXPECT_TRUE(error.starts_with("invalid_option: `" + name + "`")) << error;
  }
  const Settings harmless = {
      .codec = "archive", .lossless = true, .metadata = MetadataPolicy::kKeep};
  EXPECT_EQ(error_of([&] { check_settings(harmless); }), "none");
}

}  // namespace
}  // namespace tessera
