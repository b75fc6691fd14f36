#include "tests/support/gain_map_files.h"

#include <cmath>

#include "codec/formats/metadata/exif.h"

namespace tessera::testing {
namespace {

void append_fraction(Bytes& out, double value) {
  constexpr int kDenominator = 64'000;
  formats::metadata::append_integer(out, 4, std::lround(value * kDenominator));
  formats::metadata::append_integer(out, 4, kDenominator);
}

}  // namespace

HeifItem tone_map_item(const ToneMapFields& fields, int base, int map) {
  HeifItem item{"tmap", {0, 0, 0, 0, 0, fields.flags}, {}, {{"dimg", {base, map}}}};
  append_fraction(item.data, fields.base_stops);
  append_fraction(item.data, fields.other_stops);
  for (const auto& channel : std::span(fields.channels).first(fields.flags >= 0x80 ? 3 : 1)) {
    for (const double value : channel) append_fraction(item.data, value);
  }
  return item;
}

HeifItem apple_exif_item(double tag_33, std::optional<double> tag_48) {
  using namespace formats::metadata;
  using namespace std::string_view_literals;
  const int fields = tag_48 ? 2 : 1;
  Bytes note;
  append(note, as_bytes("Apple iOS\0\0\1MM"sv));
  append_integer(note, 2, fields);
  for (int i = 0; i < fields; ++i) {
    append_integer(note, 4, (i == 0 ? 33 : 48) << 16 | 10);  // a signed fraction
    append_integer(note, 4, 1);
    append_integer(note, 4, 20 + 12 * fields + 8 * i);
  }
  append_integer(note, 4, 0);
  append_fraction(note, tag_33);
  if (tag_48) append_fraction(note, *tag_48);

  TiffWriter writer(Endian::kLittle);
  const uint32_t photo =
      writer.add_directory({{tag::kMakerNote, kUndefinedType, note.size(), note}});
  HeifItem item{"Exif", Bytes(4), {}, {{"cdsc", {1}}}};
  append(item.data,
         writer.finish(writer.add_directory({{tag::kExifDirectory, kLongType, 1, {}, photo}})));
  return item;
}

HeifItem xmp_item(const std::string& attributes, int described, const std::string& elements) {
  const std::string packet =
      R"(<x:xmpmeta xmlns:x="adobe:ns:meta/">)"
      R"(<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description )"
      R"(xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" )"
      R"(xmlns:HDRGainMap="http://ns.apple.com/HDRGainMap/1.0/" )"
      R"(xmlns:tiff="http://ns.adobe.com/tiff/1.0/" )" +
      attributes + ">" + elements + "</rdf:Description></rdf:RDF></x:xmpmeta>";
  return {"mime", {packet.begin(), packet.end()}, {}, {{"cdsc", {described}}}};
}

}  // namespace tessera::testing
