#include "codec/formats/envelope/carried_metadata.h"

#include <gtest/gtest.h>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/xmp_values.h"
#include "tests/codec/formats/metadata/packets.h"

namespace tessera::formats::metadata {
namespace {

using Texts = std::vector<std::string>;

CarriedMetadata carried_upright(const Metadata& metadata,
                                MetadataPolicy policy = MetadataPolicy::kKeep,
                                Orientation orientation = Orientation::kUpright) {
  const Geometry geometry = Geometry::upright({.size = {64, 48}, .orientation = orientation});
  return carry_metadata(metadata, {policy, geometry}, {});
}

Texts property_in(const CarriedMetadata& result, const XmpProperty& property) {
  auto xmp = parse_xml(result.xmp);
  return xmp ? texts_of(*xmp, property) : Texts();
}

TEST(CarriedMetadata, MakesOnePacketOfXmpItsExtensionAndIptc) {
  Metadata metadata;
  metadata.xmp = packet_of("xmpNote:HasExtendedXMP='0' photoshop:Headline='newer'",
                           "<dc:subject><rdf:Bag><rdf:li>cat</rdf:li></rdf:Bag></dc:subject>");
  metadata.extended_xmp = packet_of("dc:source='far' exif:GPSLatitude='48,51N'");
  add_dataset(metadata.iptc, 25, "cat");
  add_dataset(metadata.iptc, 25, "caf\xE9");
  add_dataset(metadata.iptc, 55, "20240506");
  add_dataset(metadata.iptc, 60, "070809+0200");
  add_dataset(metadata.iptc, 90, "Paris");
  add_dataset(metadata.iptc, 105, "older");
  add_dataset(metadata.iptc, 116, "\xC2\xA9 <A\1>");
  const CarriedMetadata kept = carried_upright(metadata);
  EXPECT_EQ(in_lines(kept.warnings), "");
  EXPECT_FALSE(contains(kept.xmp, "HasExtendedXMP"));
  EXPECT_EQ(property_in(kept, {ns::kDublinCore, "source"}), Texts{"far"});
  EXPECT_EQ(property_in(kept, {ns::kDublinCore, "subject"}), (Texts{"cat", "caf\xC3\xA9"}));
  EXPECT_EQ(property_in(kept, {ns::kDublinCore, "rights"}), Texts{"\xC2\xA9 <A>"});
  EXPECT_EQ(property_in(kept, {ns::kPhotoshopFields, "Headline"}), Texts{"newer"});
  EXPECT_EQ(property_in(kept, {ns::kPhotoshopFields, "DateCreated"}),
            Texts{"2024-05-06T07:08:09+02:00"});
  EXPECT_TRUE(contains(kept.xmp, "Paris") && contains(kept.xmp, "48,51N"));

  const std::string placeless = carried_upright(metadata, MetadataPolicy::kNoLocation).xmp;
  EXPECT_FALSE(contains(placeless, "Paris") || contains(placeless, "48,51N"));
  EXPECT_TRUE(contains(placeless, "far"));
}

TEST(CarriedMetadata, NamesWhatSuchAFileCannotHoldAndStopsClaimingIt) {
  Metadata metadata;
  metadata.icc = Bytes(128, 1);
  metadata.xmp = packet_of("hdrgm:Version='1.0' GCamera:MotionPhoto='1'", "<Container:Directory/>");
  metadata.gain_map = metadata.video = as_bytes("some bytes");
  metadata.comments = Bytes(8);
  metadata.uncarried = {"a depth map"};
  add_dataset(metadata.iptc, 118, "a contact");
  const CarriedMetadata kept = carried_upright(metadata);
  EXPECT_EQ(kept.xmp, "");
  for (const char* thing : {"gain_map_dropped", "video_dropped", "comment", "depth map", "2:118"}) {
    EXPECT_TRUE(contains(in_lines(kept.warnings), thing)) << thing;
  }

  const CarriedMetadata stripped = carried_upright(metadata, MetadataPolicy::kStrip);
  EXPECT_EQ(stripped.bytes(), metadata.icc.size());
  EXPECT_EQ(in_lines(stripped.warnings), "");
}

TEST(CarriedMetadata, StatesUprightExifOfAnyLengthWithJfifsResolution) {
  for (const Endian endian : {Endian::kBig, Endian::kLittle}) {
    const Bytes note(90'000, 7);
    TiffWriter writer(endian);
    Metadata metadata;
    metadata.exif = writer.finish(writer.add_directory(
        {{tag::kOrientation, kShortType, 1, {}, 6}, {0xC000, kShortType, note.size() / 2, note}}));
    metadata.jfif = {'J', 'F', 'I', 'F', 0, 1, 1, 1, 1, 44, 0, 150, 0, 0};
    const auto result = carried_upright(metadata, MetadataPolicy::kKeep, Orientation::kRotate90);
    EXPECT_EQ(in_lines(result.warnings), "");
    const auto exif = Exif::read(result.exif);
    ASSERT_TRUE(exif && exif->image.find(0xC000));
    EXPECT_EQ(exif->orientation(), Orientation::kUpright);
    EXPECT_EQ(as_text(exif->image.find(0xC000)->value), as_text(note));
    for (const auto& stated : {result.resolution, resolution_in_exif(result.exif)}) {
      EXPECT_EQ(stated.value_or(Resolution()).across, 150);
      EXPECT_EQ(stated.value_or(Resolution()).down, 300);
    }
  }
}

}  // namespace
}  // namespace tessera::formats::metadata
