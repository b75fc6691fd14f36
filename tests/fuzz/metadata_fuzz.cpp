#include <array>

#include "codec/formats/envelope/carried_metadata.h"
#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/facts.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/regions.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/tiff_descriptions.h"
#include "codec/formats/metadata/trailer.h"
#include "codec/jpeg/encode.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/test_images.h"

// The input is a JPEG or a TIFF file, and then one byte that chooses the settings.
namespace tessera::fuzz::metadata {

using namespace formats;
using namespace formats::metadata;

constexpr Size kStored = {64, 48};

Bytes small_jpeg(int channels) {
  return jpeg::encode(testing::synthetic_photo({16, 16}, channels),
                      {.effort = jpeg::Effort::kFast, .huffman = jpeg::Huffman::kOptimized}, {})
      .stream;
}

std::string packet(const std::string& attributes, const std::string& elements = "") {
  return "<x:xmpmeta><rdf:RDF><rdf:Description "
         "xmlns:hdrgm='http://ns.adobe.com/hdr-gain-map/1.0/' " +
         attributes + ">" + elements + "</rdf:Description></rdf:RDF></x:xmpmeta>";
}

Bytes seed_exif(Endian endian) {
  const Bytes thumbnail = small_jpeg(3);
  TiffWriter writer(endian);
  const uint32_t gps = writer.add_directory({{2, 5, 1, as_bytes("latitude")}});
  const uint32_t photo =
      writer.add_directory({{tag::kPixelWidth, kLongType, 1, {}, 64},
                            {tag::kSubjectArea, kShortType, 4, as_bytes("\1\1\2\2\3\3\4\4")},
                            {tag::kMakerNote, kUndefinedType, 10, as_bytes("maker note")}});
  const uint32_t second = writer.add_directory(
      {{tag::kThumbnailOffset, kLongType, 1, {}, writer.add_data(thumbnail)},
       {tag::kThumbnailBytes, kLongType, 1, {}, static_cast<uint32_t>(thumbnail.size())}});
  using namespace std::string_view_literals;
  const ByteSpan resources = as_bytes("8BIM\4\12\0\0\0\0\0\2\1\0008BIM\3\360\0\0\0\0\0\4\3cat"sv);
  return writer.finish(
      writer.add_directory({{tag::kOrientation, kShortType, 1, {}, 6},
                            {tag::kArtist, kAsciiType, 5, as_bytes("maker")},
                            {tag::kPhotoshop, kUndefinedType, resources.size(), resources},
                            {tag::kExifDirectory, kLongType, 1, {}, photo},
                            {tag::kGpsDirectory, kLongType, 1, {}, gps}},
                           second));
}

Bytes seed_jpeg() {
  using namespace std::string_view_literals;
  const Geometry geometry = Geometry::as_stored({.size = kStored, .orientation = Orientation{6}});
  Metadata of_map;
  of_map.xmp = packet("hdrgm:Version='1.0'");
  const Bytes gain_map = Envelope(of_map, {.geometry = Geometry::as_stored({.size = kStored})}, {})
                             .wrap(small_jpeg(1));

  Metadata all;
  all.icc = Bytes(128);
  append(all.icc, as_bytes("\0\0\0\1desc\0\0\0\x90\0\0\0\x20"
                           "mluc\0\0\0\0\0\0\0\1\0\0\0\14enUS\0\0\0\4\0\0\0\34\0P\0003"sv));
  all.exif = seed_exif(Endian::kBig);
  all.xmp = packet("hdrgm:Version='1.0' tiff:Orientation='6' GCamera:MicroVideoOffset='1'",
                   "<exif:GPSLatitude>1</exif:GPSLatitude><Container:Directory/><mwg-rs:Regions>"
                   "<mwg-rs:RegionList><rdf:Bag><rdf:li stArea:x='0.2' stArea:y='0.5'/></rdf:Bag>"
                   "</mwg-rs:RegionList></mwg-rs:Regions><MPRI:Regions><rdf:Bag>"
                   "<rdf:li MPReg:Rectangle='0,0,1,1'/></rdf:Bag></MPRI:Regions>"
                   "<Iptc4xmpExt:ImageRegion><rdf:Bag><rdf:li><Iptc4xmpExt:rbVertices><rdf:Seq>"
                   "<rdf:li Iptc4xmpExt:rbX='1' Iptc4xmpExt:rbY='1'/></rdf:Seq>"
                   "</Iptc4xmpExt:rbVertices></rdf:li></rdf:Bag></Iptc4xmpExt:ImageRegion>"
                   "<exif:SubjectArea><rdf:Seq><rdf:li>9</rdf:li></rdf:Seq></exif:SubjectArea>"
                   "<GPano:FullPanoWidthPixels>99</GPano:FullPanoWidthPixels>"
                   "<xmp:CreateDate>2020-01-02T03:04:05+06:00</xmp:CreateDate>"
                   "<dc:title>48.858, 2 deg 17'</dc:title><dc:rights>CC0</dc:rights>");
  all.extended_xmp = packet("GImage:Data='/9j/4AAQ' GCamera:HdrPlusMakernote='SERS'");
  append(all.iptc, as_bytes("\x1C\x02\x5A\0\4city\x1C\x02\x78\x80\2\0\3cat"sv));
  all.gain_map = gain_map;
  all.video = as_bytes(
      "\0\0\0\20ftypisom\0\0\0\0SEFH\0\0\0\0\1\0\0\0\0\0\0\0\20\0\0\0\20\0\0\0"
      "\30\0\0\0SEFT"sv);
  return Envelope(all, {.geometry = geometry}, {}).wrap(small_jpeg(3));
}

std::vector<Bytes> seeds() {
  std::vector<Bytes> inputs;
  for (const Bytes& file : {seed_jpeg(), seed_exif(Endian::kLittle)}) {
    for (uint8_t choice = 0; choice < 20; ++choice) inputs.emplace_back(file).push_back(choice);
  }
  return inputs;
}

EnvelopeSettings settings_for(uint8_t choice, const PhotoInfo& info) {
  const Geometry off_centre = {kStored,
                               Orientation::kTransverse,
                               Orientation::kUpright,
                               {{12, 16}, {0.5, 0.25, 0.25, 0.25}}};
  const std::array geometries = {Geometry::as_stored(info), Geometry::upright(info),
                                 Geometry::upright(info, {30, 30}),
                                 Geometry::upright(info, {30, 30}, Fit::kCover), off_centre};
  return {static_cast<MetadataPolicy>(choice / 5 % 4), geometries.at(choice % 5), choice % 2 == 0};
}

void read_facts(ByteSpan file, const Metadata& found) {
  promised_beyond(file);
  const Facts facts = facts_in(found);
  require(facts.taken.size() <= 25 && facts.profile.empty() == found.icc.empty(),
          "facts have their form");
  for (const Region& face : tagged_faces(found)) {
    require(face.left > -1e-9 && face.width >= 0 && face.left + face.width < 1 + 1e-9,
            "a face is within the picture");
  }
}

void parse(ByteSpan input) {
  if (input.empty()) throw damaged_image("There are no settings.");
  const ByteSpan file = input.first(input.size() - 1);
  Warnings warnings;
  Metadata found = read_jpeg_metadata(file, warnings);
  if (!starts_as_jpeg(file)) read_tiff_descriptions(file, found);
  read_facts(file, found);
  const PhotoInfo info = {.size = kStored, .orientation = orientation_of(found)};
  const EnvelopeSettings settings = settings_for(input.back(), info);
  envelope_memory(file, info, settings, 1);

  static const Bytes stream = small_jpeg(3);
  const Envelope envelope(found, settings, {});
  const Bytes result = envelope.wrap(stream);
  require(result.size() == stream.size() + envelope.added_bytes(), "added_bytes is exact");
  const ByteSpan tables_and_scan = ByteSpan(stream).subspan(jfif_end(stream));
  require(as_text(first_image(result)).ends_with(as_text(tables_and_scan)),
          "the segments lead to the image");
  if (settings.policy != MetadataPolicy::kKeep) {
    const auto exif = Exif::read(find_segment(result, kExif));
    require(!exif || exif->gps.fields.empty(), "the position is gone");
    require(envelope.video_bytes() == 0, "the video is gone");
  }
  if (settings.geometry.remaining != Orientation::kUpright) return;
  const CarriedMetadata carried = carry_metadata(found, {settings.policy, settings.geometry}, {});
  const auto exif = Exif::read(carried.exif);
  require(settings.policy == MetadataPolicy::kKeep || !exif || exif->gps.fields.empty(),
          "the position is gone from any format");
}

const FuzzTarget kTarget("metadata", seeds, parse);

}  // namespace tessera::fuzz::metadata
