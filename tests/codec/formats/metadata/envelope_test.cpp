#include "codec/formats/envelope/envelope.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/segments.h"
#include "codec/jpeg/encode.h"
#include "tests/support/test_images.h"

namespace tessera::formats::metadata {
namespace {

struct Carried {
  Bytes file;
  Metadata metadata;
  std::string warnings;  // each as "code: detail", a line each
};

Carried carried(const Metadata& metadata, MetadataPolicy policy = MetadataPolicy::kKeep) {
  const Image image = testing::flat_image({16, 8}, 3, 90);
  const Bytes stream = jpeg::encode(image, {.effort = jpeg::Effort::kFast}, {}).stream;
  const Envelope envelope(metadata, {policy, Geometry::upright({.size = image.size()})}, {});
  Carried result = {envelope.wrap(stream), {}, {}};
  EXPECT_EQ(result.file.size(), stream.size() + envelope.added_bytes());
  Warnings warnings = envelope.warnings();
  result.metadata = read_jpeg_metadata(result.file, warnings);
  for (const Warning& warning : warnings) {
    result.warnings.append(warning.code).append(": ").append(warning.detail).append("\n");
  }
  return result;
}

Bytes counting_bytes(size_t size) {
  Bytes bytes(size);
  std::iota(bytes.begin() + 4, bytes.end(), uint8_t{0});  // a profile starts with its size
  return bytes;
}

Bytes exif_with_note(ByteSpan note) {
  TiffWriter writer(Endian::kLittle);
  const uint32_t photo = writer.add_directory({{tag::kMakerNote, kUndefinedType, note.size(), note},
                                               {tag::kPixelWidth, kLongType, 1, {}, 4000}});
  return writer.finish(writer.add_directory({{tag::kExifDirectory, kLongType, 1, {}, photo}}));
}

uint64_t photo_tag(const Carried& result, uint16_t tag) {
  const auto exif = Exif::read(result.metadata.exif);
  return exif ? exif->tiff.integer(exif->photo.find(tag)) : 0;
}

TEST(Envelope, SpreadsLongMetadataOverSegments) {
  Metadata metadata;
  metadata.icc = counting_bytes(200'000);
  metadata.iptc = counting_bytes(70'001);
  metadata.extended_xmp = "<a>" + std::string(150'000, 'x') + "</a>";
  const Carried result = carried(metadata);
  EXPECT_EQ(result.warnings, "");
  EXPECT_TRUE(result.metadata.icc == metadata.icc);
  EXPECT_TRUE(result.metadata.iptc == metadata.iptc);
  EXPECT_TRUE(result.metadata.extended_xmp == metadata.extended_xmp);
}

TEST(Envelope, WarnsOfAProfileThatHasLostASegment) {
  Metadata metadata;
  metadata.icc = counting_bytes(100'000);
  write_integer(metadata.icc, 0, 4, 160'000);
  const Carried result = carried(metadata);
  EXPECT_TRUE(result.metadata.icc.empty());
  EXPECT_TRUE(result.warnings.starts_with("profile_dropped")) << result.warnings;
}

TEST(Envelope, LeavesAMakerNoteWhereItLay) {
  Metadata metadata;
  metadata.exif = exif_with_note(as_bytes("a note with offsets"));
  const size_t offset = as_text(metadata.exif).find("a note");
  metadata.exif.resize(20'000);
  const Carried result = carried(metadata);
  EXPECT_EQ(as_text(result.metadata.exif).find("a note with offsets"), offset);
  EXPECT_EQ(photo_tag(result, tag::kPixelWidth), 16U);
  EXPECT_LT(result.metadata.exif.size(), 100U) << "the padding goes";
}

TEST(Envelope, CutsExifDownToASegmentAndSaysWhatWent) {
  Metadata metadata;
  metadata.exif = exif_with_note(counting_bytes(90'000));
  const Carried result = carried(metadata);
  EXPECT_EQ(photo_tag(result, tag::kPixelWidth), 16U);
  EXPECT_NE(result.warnings.find("no room for the maker note"), std::string::npos);
}

TEST(Envelope, KeepsOnlyApplesMakerNoteWithoutLocation) {
  Metadata metadata;
  metadata.exif = exif_with_note(as_bytes("Apple iOS and its headroom"));
  EXPECT_EQ(photo_tag(carried(metadata, MetadataPolicy::kNoLocation), tag::kMakerNote), 'A');
  metadata.exif = exif_with_note(as_bytes("Panasonic and its city"));
  const Carried other = carried(metadata, MetadataPolicy::kNoLocation);
  EXPECT_EQ(as_text(other.file).find("city"), std::string::npos);
  EXPECT_TRUE(other.warnings.starts_with("metadata_dropped")) << other.warnings;
}

TEST(Envelope, LeavesOutWhatItCannotCheckForAPosition) {
  Metadata metadata;
  append(metadata.exif, as_bytes("not a TIFF header, but latitude"));
  metadata.xmp = "<unclosed latitude='1'>";
  EXPECT_EQ(carried(metadata).metadata.xmp, metadata.xmp);
  const Carried result = carried(metadata, MetadataPolicy::kNoLocation);
  EXPECT_EQ(as_text(result.file).find("latitude"), std::string::npos);
  EXPECT_EQ(std::ranges::count(result.warnings, '\n'), 2) << result.warnings;
}

}  // namespace
}  // namespace tessera::formats::metadata
