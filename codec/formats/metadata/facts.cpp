#include "codec/formats/metadata/facts.h"

#include <algorithm>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/iptc_to_xmp.h"
#include "codec/formats/metadata/profile_name.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats {
namespace {

using namespace metadata;

constexpr size_t kLongestName = 200;

// A 9 in `pattern` stands for any digit, and a _ for any sign.
bool starts_like(std::string_view text, std::string_view pattern) {
  const auto alike = [](char letter, char wanted) {
    const bool digit = letter >= '0' && letter <= '9';
    return wanted == '9' ? digit : wanted == '_' ? !digit : letter == wanted;
  };
  return std::ranges::equal(text.substr(0, pattern.size()), pattern, alike);
}

// From EXIF's form or XMP's. Empty for the blanks or zeros of a clock that was never set.
std::string iso_date(std::string text) {
  if (!starts_like(text, "9999_99_99")) return {};
  const auto within = [&](size_t at, int least, int most) {
    const int number = (text[at] - '0') * 10 + text[at + 1] - '0';
    return number >= least && number <= most;
  };
  if (!within(0, 1, 99) || !within(5, 1, 12) || !within(8, 1, 31)) return {};
  text[4] = text[7] = '-';
  if (!starts_like(text, "9999-99-99_99:99") || !within(11, 0, 23) || !within(14, 0, 59)) {
    return text.substr(0, 10);
  }
  text[10] = 'T';
  if (!starts_like(text.substr(16), ":99")) text.insert(16, ":00");
  const std::string zone = text.substr(std::min(text.find_first_of("Z+-", 19), text.size()));
  const bool has_zone = zone == "Z" || (zone.size() == 6 && starts_like(zone, "_99:99"));
  return text.substr(0, 19) + (has_zone ? zone : "");
}

std::string camera_name(const std::string& make, const std::string& model) {
  // "NIKON CORPORATION" makes the "NIKON D850".
  const std::string brand = in_lower_case(make.substr(0, make.find(' ')));
  const std::string name = in_lower_case(model).starts_with(brand) ? model : make + " " + model;
  return name.size() > kLongestName ? "" : clean_text(name);
}

std::string exif_date(const Exif& exif, uint16_t date_tag, uint16_t offset_tag) {
  // TIFF/EP, and so some raw files, have it in the first directory.
  const TiffField* date = exif.photo.find(date_tag);
  return iso_date(text_of(date != nullptr ? date : exif.image.find(date_tag)) +
                  text_of(exif.photo.find(offset_tag)));
}

// Without a fix, cameras write the directory with only its version, or with zeros.
bool has_position(const Exif& exif) {
  const auto is_set = [&](uint16_t tag) {
    const TiffField* field = exif.gps.find(tag);
    for (size_t at = 0; field != nullptr && at < field->value.size(); at += 8) {
      const auto part = [&](size_t i) { return read_integer(field->value, at + 4 * i, 4); };
      if (part(0) != 0 && part(1) != 0) return true;
    }
    return false;
  };
  constexpr uint16_t kLatitude = 2;
  constexpr uint16_t kLongitude = 4;
  return is_set(kLatitude) || is_set(kLongitude);
}

bool has_position(XmlElement& xmp) {
  return remove_properties(xmp, [](const XmlName& name, std::string_view value) {
    const std::string local = in_lower_case(name.local);
    return (local.ends_with("latitude") || local.ends_with("longitude")) &&
           value.find_first_of("123456789") != value.npos;
  });
}

std::string first_text(XmlElement& xmp, const XmpProperty& property) {
  const std::vector<std::string> texts = texts_of(xmp, property);
  return texts.empty() ? "" : clean_text(texts.front());
}

}  // namespace

Facts facts_in(const Metadata& metadata) {
  const auto exif = Exif::read(metadata.exif);
  XmlElement xmp = parse_xml(metadata.xmp).value_or(empty_xmp());
  if (auto extension = parse_xml(metadata.extended_xmp)) merge_xmp(xmp, std::move(*extension));
  move_iptc_into_xmp(metadata.iptc, xmp);

  Facts facts;
  facts.profile = profile_name(metadata.icc);
  if (exif) {
    facts.camera =
        camera_name(text_of(exif->image.find(tag::kMake)), text_of(exif->image.find(tag::kModel)));
  }
  if (facts.camera.empty()) {
    facts.camera =
        camera_name(first_text(xmp, {ns::kTiff, "Make"}), first_text(xmp, {ns::kTiff, "Model"}));
  }
  // When it was taken, then when it was digitised, and last when a camera wrote the file.
  for (const std::string& date :
       {exif ? exif_date(*exif, 0x9003, 0x9011) : "",
        iso_date(first_text(xmp, {ns::kExif, "DateTimeOriginal"})),
        iso_date(first_text(xmp, {ns::kPhotoshopFields, "DateCreated"})),
        exif ? exif_date(*exif, 0x9004, 0x9012) : "",
        iso_date(first_text(xmp, {ns::kBasic, "CreateDate"})),
        exif && !facts.camera.empty() ? exif_date(*exif, tag::kModified, 0x9010) : ""}) {
    if (facts.taken.empty()) facts.taken = date;
  }
  facts.has_location = (exif && has_position(*exif)) || has_position(xmp);
  return facts;
}

}  // namespace tessera::formats
