#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "codec/formats/envelope/carried_metadata.h"
#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/regions.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp_values.h"
#include "tests/codec/formats/metadata/packets.h"
#include "tests/support/test_images.h"

// What metadata locates must stay on the same pixels. The expected places come from turning a
// picture with a patch on it and looking for the patch.
namespace tessera::formats::metadata::geometry_test {

struct Box {
  double left, top, width, height;
};

constexpr Size kStored = {200, 160};
constexpr Box kPatch = {60, 48, 40, 24};

Box patch_after(Orientation turn) {
  Image image = testing::flat_image(kStored, 1, 0);
  for (int y = 48; y < 72; ++y) std::fill_n(image.row(y) + 60, 40, 255);
  const Image turned = orient(image, turn, {});
  int left = INT32_MAX, top = INT32_MAX, right = 0, bottom = 0;
  for (int y = 0; y < turned.height(); ++y) {
    for (int x = 0; x < turned.width(); ++x) {
      if (turned.row(y)[x] == 0) continue;
      left = std::min(left, x), top = std::min(top, y);
      right = std::max(right, x + 1), bottom = std::max(bottom, y + 1);
    }
  }
  return {1.0 * left, 1.0 * top, 1.0 * (right - left), 1.0 * (bottom - top)};
}

// `crop` is in pixels of the turned picture.
Geometry geometry_of(Orientation turn, Box crop, int divisor = 1) {
  const Size full = oriented_size(kStored, turn);
  const Size size = {static_cast<int>(crop.width) / divisor,
                     static_cast<int>(crop.height) / divisor};
  const Region source = {crop.left / full.width, crop.top / full.height, crop.width / full.width,
                         crop.height / full.height};
  return {kStored, turn, Orientation::kUpright, {size, source}};
}

// With where the patch lands, in the result's pixels.
void for_each_geometry(const std::function<void(const Geometry&, Box)>& check) {
  for (int code = 1; code <= 8; ++code) {
    const auto turn = static_cast<Orientation>(code);
    const Size full = oriented_size(kStored, turn);
    const Box patch = patch_after(turn);
    for (const Box crop : {Box{0, 0, 1.0 * full.width, 1.0 * full.height}, Box{40, 8, 112, 144}}) {
      for (const int divisor : {1, 2}) {
        SCOPED_TRACE("turn " + std::to_string(code) + ", left " + decimal(crop.left) +
                     ", divisor " + std::to_string(divisor));
        check(geometry_of(turn, crop, divisor),
              {(patch.left - crop.left) / divisor, (patch.top - crop.top) / divisor,
               patch.width / divisor, patch.height / divisor});
      }
    }
  }
}

CarriedMetadata carry(const Metadata& metadata, const Geometry& geometry) {
  return carry_metadata(metadata, {MetadataPolicy::kKeep, geometry}, {});
}

// Of the first such property, whose prefix is undeclared.
std::vector<double> numbers_of(const std::string& packet, std::string_view prefix,
                               std::string_view local) {
  XmlElement xmp = parse_xml(packet).value_or(empty_xmp());
  std::string text;
  for (const std::string& item : texts_of(xmp, {{"", prefix}, local})) text += item + " ";
  return numbers_in(text);
}

std::vector<double> fields_of(const std::string& packet, std::string_view prefix,
                              std::initializer_list<std::string_view> names) {
  std::vector<double> numbers;
  for (const std::string_view name : names) {
    const std::vector<double> own = numbers_of(packet, prefix, name);
    numbers.insert(numbers.end(), own.begin(), own.end());
  }
  return numbers;
}

::testing::AssertionResult near(const std::vector<double>& found,
                                const std::vector<double>& wanted) {
  const auto close = [](double a, double b) { return std::abs(a - b) < 1e-5; };
  return ::testing::AssertionResult(std::ranges::equal(found, wanted, close))
         << ::testing::PrintToString(found) << " isn't " << ::testing::PrintToString(wanted);
}

std::string list_of(const std::string& name, const std::string& item) {
  return "<" + name + "><rdf:Bag>" + item + "</rdf:Bag></" + name + ">";
}

const std::string kMwgFace =
    "<mwg-rs:Regions><mwg-rs:AppliedToDimensions stDim:w='200' stDim:h='160'/>" +
    list_of("mwg-rs:RegionList",
            "<rdf:li mwg-rs:Type='Face'><mwg-rs:Area stArea:x='0.4' stArea:y='0.375' "
            "stArea:w='0.2' stArea:h='0.15'/></rdf:li>") +
    "</mwg-rs:Regions>";
const std::string kMicrosoftFace = list_of(
    "MPRI:Regions", "<rdf:li><MPReg:Rectangle>0.3, 0.3, 0.2, 0.15</MPReg:Rectangle></rdf:li>");
const std::string kOtherRegions =
    list_of("Iptc4xmpExt:ImageRegion",
            "<rdf:li Iptc4xmpExt:rbUnit='pixel' Iptc4xmpExt:rbX='60' Iptc4xmpExt:rbY='48' "
            "Iptc4xmpExt:rbW='40' Iptc4xmpExt:rbH='24'/>") +
    list_of("acdsee-rs:RegionList",
            "<rdf:li><acdsee-rs:DLYArea acdsee-stArea:x='0.4' acdsee-stArea:y='0.375' "
            "acdsee-stArea:w='0.2' acdsee-stArea:h='0.15'/></rdf:li>") +
    list_of("exif:SubjectArea",
            "<rdf:li>80</rdf:li><rdf:li>60</rdf:li><rdf:li>40</rdf:li><rdf:li>24</rdf:li>");

Bytes numbers_as(size_t width, Endian endian, std::initializer_list<uint32_t> numbers) {
  Bytes bytes;
  for (const uint32_t number : numbers) append_integer(bytes, width, number, endian);
  return bytes;
}

constexpr uint16_t kFocalPlaneAcross = 0xA20E;

Metadata marked_photo(Orientation stated, Endian endian = Endian::kBig) {
  const auto fraction = [&](uint32_t number) { return numbers_as(4, endian, {number, 1}); };
  TiffWriter writer(endian);
  const uint32_t photo = writer.add_directory(
      {{tag::kSubjectArea, kShortType, 4, numbers_as(2, endian, {80, 60, 40, 24})},
       {kFocalPlaneAcross, kRationalType, 1, fraction(4000)},
       {kFocalPlaneAcross + 1, kRationalType, 1, fraction(3000)}});
  Metadata metadata;
  metadata.exif = writer.finish(
      writer.add_directory({{tag::kOrientation, kShortType, 1, {}, static_cast<uint32_t>(stated)},
                            {tag::kResolutionAcross, kRationalType, 1, fraction(300)},
                            {tag::kResolutionDown, kRationalType, 1, fraction(150)},
                            {tag::kExifDirectory, kLongType, 1, {}, photo}}));
  metadata.xmp = packet_of("tiff:XResolution='300/1' tiff:YResolution='150/1'",
                           kMwgFace + kMicrosoftFace + kOtherRegions);
  return metadata;
}

std::vector<double> subject_of(ByteSpan bytes) {
  const auto exif = Exif::read(bytes);
  const TiffField* field = exif ? exif->photo.find(tag::kSubjectArea) : nullptr;
  std::vector<double> numbers;
  for (size_t i = 0; field != nullptr && i < field->count; ++i) {
    numbers.push_back(exif->tiff.integer(field, i));
  }
  return numbers;
}

TEST(MovedMetadata, RegionsAndSubjectsFollowEveryTurnAndCropWhateverTheFileStated) {
  for_each_geometry([](const Geometry& geometry, Box patch) {
    const double width = geometry.plan.size.width, height = geometry.plan.size.height;
    const double x = patch.left + patch.width / 2, y = patch.top + patch.height / 2;
    const std::vector<double> shares = {x / width, y / height, patch.width / width,
                                        patch.height / height};
    for (const Orientation stated :
         {geometry.applied, Orientation::kUpright, Orientation::kRotate90}) {
      const Endian endian = stated == Orientation::kUpright ? Endian::kLittle : Endian::kBig;
      const CarriedMetadata result = carry(marked_photo(stated, endian), geometry);
      const std::string& xmp = result.xmp;
      EXPECT_EQ(in_lines(result.warnings), "");
      EXPECT_TRUE(near(fields_of(xmp, "stArea", {"x", "y", "w", "h"}), shares));
      EXPECT_TRUE(near(fields_of(xmp, "acdsee-stArea", {"x", "y", "w", "h"}), shares));
      EXPECT_TRUE(near(fields_of(xmp, "stDim", {"w", "h"}), {width, height}));
      EXPECT_TRUE(near(numbers_of(xmp, "MPReg", "Rectangle"),
                       {patch.left / width, patch.top / height, shares[2], shares[3]}));
      EXPECT_TRUE(near(fields_of(xmp, "Iptc4xmpExt", {"rbX", "rbY", "rbW", "rbH"}),
                       {patch.left, patch.top, patch.width, patch.height}));
      EXPECT_TRUE(near(numbers_of(xmp, "exif", "SubjectArea"), {x, y, patch.width, patch.height}));
      EXPECT_TRUE(near(subject_of(result.exif), {x, y, patch.width, patch.height}));
    }
  });
}

TEST(MovedMetadata, ResolutionsFollowTheAxes) {
  for_each_geometry([](const Geometry& geometry, Box patch) {
    const bool swapped = swaps_axes(geometry.applied);
    const double scale = std::max(patch.width, patch.height) / kPatch.width;
    const CarriedMetadata result = carry(marked_photo(Orientation::kRotate90), geometry);
    EXPECT_EQ(result.resolution.value_or(Resolution()).across, swapped ? 150 : 300);
    EXPECT_TRUE(near(numbers_of(result.xmp, "tiff", "YResolution"), {swapped ? 300.0 : 150.0, 1}));
    const auto exif = Exif::read(result.exif);
    EXPECT_EQ(exif ? exif->tiff.fraction(exif->photo.find(kFocalPlaneAcross)) : 0,
              (swapped ? 3000 : 4000) * scale);
  });
}

TEST(MovedMetadata, ARegionIsCutAtTheEdgeAndGoesWithItsCentre) {
  const Metadata photo = marked_photo(Orientation::kUpright);
  const CarriedMetadata cut = carry(photo, geometry_of(Orientation::kUpright, {70, 0, 100, 160}));
  EXPECT_TRUE(near(numbers_of(cut.xmp, "MPReg", "Rectangle"), {0, 0.3, 0.3, 0.15}));
  EXPECT_TRUE(near(subject_of(cut.exif), {15, 60, 30, 24}));

  const CarriedMetadata gone = carry(photo, geometry_of(Orientation::kUpright, {90, 0, 100, 160}));
  EXPECT_FALSE(contains(gone.xmp, "rdf:li")) << gone.xmp;
  EXPECT_TRUE(subject_of(gone.exif).empty());
  const auto exif = Exif::read(gone.exif);
  EXPECT_TRUE(exif && !exif->photo.damaged && exif->photo.fields.size() == 2);
}

TEST(MovedMetadata, AContainersTurnLeavesWhatDescribesTheTurnedPicture) {
  Metadata photo = marked_photo(Orientation::kUpright);
  photo.container_orientation = Orientation::kRotate90;
  const Geometry geometry =
      Geometry::upright({.size = {160, 200}, .orientation = Orientation::kRotate90});
  const CarriedMetadata result = carry(photo, geometry);
  EXPECT_TRUE(near(numbers_of(result.xmp, "MPReg", "Rectangle"), {0.3, 0.3, 0.2, 0.15}));
  EXPECT_TRUE(near(subject_of(result.exif), {80, 60, 40, 24}));
}

std::vector<double> faces_of(const Metadata& metadata) {
  std::vector<double> numbers;
  for (const Region& face : tagged_faces(metadata)) {
    numbers.insert(numbers.end(), {face.left, face.top, face.width, face.height});
  }
  return numbers;
}

TEST(TaggedFaces, AreRegionsOfTheStoredPicture) {
  for (const std::string& face : {kMwgFace, kMicrosoftFace}) {
    Metadata metadata;
    metadata.exif = exif_stating(Orientation::kRotate90);
    metadata.extended_xmp = packet_of("", face);
    EXPECT_TRUE(near(faces_of(metadata), {0.3, 0.3, 0.2, 0.15}));

    metadata.exif.clear();
    metadata.container_orientation = Orientation::kRotate90;
    const Box stored = patch_after(Orientation::kRotate270);
    EXPECT_TRUE(near(faces_of(metadata), {stored.left / 160, stored.top / 200, stored.width / 160,
                                          stored.height / 200}));
  }
  Metadata barcode;
  barcode.xmp = packet_of("", kMwgFace);
  barcode.xmp.replace(barcode.xmp.find("Face"), 4, "BarCode");
  EXPECT_TRUE(faces_of(barcode).empty());
}

// The stored picture lies at (120, 10) within 400 by 200, in pixels `scale` times as fine.
Metadata sphere(int scale = 1) {
  const auto field = [&](const std::string& name, int pixels) {
    return " GPano:" + name + "Pixels='" + std::to_string(pixels * scale) + "'";
  };
  Metadata metadata;
  metadata.xmp = packet_of("GPano:ProjectionType='equirectangular'" + field("FullPanoWidth", 400) +
                           field("FullPanoHeight", 200) + field("CroppedAreaLeft", 120) +
                           field("CroppedAreaTop", 10) + field("CroppedAreaImageWidth", 200) +
                           field("CroppedAreaImageHeight", 160));
  return metadata;
}

std::vector<double> sphere_of(const CarriedMetadata& result) {
  return fields_of(
      result.xmp, "GPano",
      {"FullPanoWidthPixels", "FullPanoHeightPixels", "CroppedAreaLeftPixels",
       "CroppedAreaTopPixels", "CroppedAreaImageWidthPixels", "CroppedAreaImageHeightPixels"});
}

TEST(MovedMetadata, APanoramaIsScaledShiftedAndMirrored) {
  using enum Orientation;
  const Box crop = {40, 8, 112, 144};
  for (const int scale : {1, 3}) {  // an earlier resize may have left the fields stale
    const auto after = [&](Orientation turn, int divisor) {
      return sphere_of(carry(sphere(scale), geometry_of(turn, crop, divisor)));
    };
    EXPECT_TRUE(near(after(kUpright, 1), {400, 200, 160, 18, 112, 144}));
    EXPECT_TRUE(near(after(kUpright, 2), {200, 100, 80, 9, 56, 72}));
    EXPECT_TRUE(near(after(kMirror, 1), {400, 200, 120, 18, 112, 144}));
    EXPECT_TRUE(near(after(kRotate180, 1), {400, 200, 120, 38, 112, 144}));
  }
}

TEST(MovedMetadata, APanoramaOnItsSideIsNoLongerOne) {
  const Geometry turned = geometry_of(Orientation::kRotate90, {0, 0, 160, 200});
  const CarriedMetadata result = carry(sphere(), turned);
  EXPECT_TRUE(near(sphere_of(result), {200, 400, 30, 120, 160, 200}));
  EXPECT_FALSE(contains(result.xmp, "ProjectionType"));
  EXPECT_TRUE(contains(in_lines(result.warnings), "panorama"));

  // One that was stored on its side describes the picture as displayed.
  Metadata stored_sideways = sphere();
  stored_sideways.exif = exif_stating(Orientation::kRotate90);
  const PhotoInfo info = {.size = {160, 200}, .orientation = Orientation::kRotate90};
  const CarriedMetadata upright = carry(stored_sideways, Geometry::upright(info, {100, 0}));
  EXPECT_TRUE(near(sphere_of(upright), {200, 100, 60, 5, 100, 80}));
  EXPECT_EQ(in_lines(upright.warnings), "");
}

}  // namespace tessera::formats::metadata::geometry_test
