#include "codec/formats/metadata/places.h"

#include <algorithm>

#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp.h"

namespace tessera::formats::metadata {
namespace {

using Words = std::initializer_list<std::string_view>;

constexpr std::string_view kDigits = "0123456789";

bool has_any(std::string_view text, Words parts) {
  return std::ranges::any_of(parts, [&](auto part) { return text.find(part) != text.npos; });
}

bool is_any(std::string_view text, Words words) {
  return std::ranges::find(words, text) != words.end();
}

bool is_letter(char c) { return c >= 'a' && c <= 'z'; }

std::string_view without_leading(std::string_view text, std::string_view letters) {
  return text.substr(std::min(text.find_first_not_of(letters), text.size()));
}

// The word that comes last, with at most a few signs after it.
std::string_view last_word(std::string_view text) {
  for (int i = 0; i < 4 && !text.empty() && !is_letter(text.back()); ++i) text.remove_suffix(1);
  return {std::find_if_not(text.rbegin(), text.rend(), is_letter).base(), text.end()};
}

// `rest` follows a number: a mark for degrees, and then minutes or a point of the compass.
bool continues_as_angle(std::string_view rest) {
  rest = without_leading(rest, " ");
  for (const std::string_view mark : {"\xC2\xB0", "\xC2\xBA", "degrees", "deg"}) {
    if (!rest.starts_with(mark)) continue;
    rest = without_leading(rest.substr(mark.size()), " ");
    const bool lone_letter = rest.size() == 1 || (rest.size() > 1 && !is_letter(rest[1]));
    return rest.find_first_of(kDigits) == 0 || (lone_letter && rest.find_first_of("nsew") == 0);
  }
  return false;
}

// Such as 48.858, but not a version, a date or a length.
bool is_fine_decimal(std::string_view number, std::string_view rest) {
  const size_t point = number.find_first_of(".,");
  if (point > 3 || number.find_first_of(".,", point + 1) != number.npos) return false;
  return number.size() - point > (number[point] == '.' ? 3 : 4) && !rest.starts_with("mm");
}

// A comma belongs to a number that has no point.
size_t number_length(std::string_view text) {
  size_t length = std::min(text.find_first_not_of("0123456789."), text.size());
  if (text.substr(0, length).find('.') == text.npos && text.substr(length).starts_with(',')) {
    const size_t end = std::min(text.find_first_not_of(kDigits, length + 1), text.size());
    if (!text.substr(end).starts_with('.')) length = end;
  }
  return text.substr(0, length).find_last_of(kDigits) + 1;
}

bool has_text(const XmlElement& element) {
  return !clean_text(element.text).empty() || std::ranges::any_of(element.children, has_text);
}

bool is_comment(const XmlName& name) { return has_any(in_lower_case(name.local), {"comment"}); }

bool has_comment(const XmlElement& element) {
  const auto says_something = [](const XmlAttribute& attribute) {
    return is_comment(attribute.name) && !clean_text(attribute.value).empty();
  };
  return (is_comment(element.name) && has_text(element)) ||
         std::ranges::any_of(element.attributes, says_something) ||
         std::ranges::any_of(element.children, has_comment);
}

bool is_prose(const XmlName& name) {
  return !ns::kRdf.has(name) && has_any(in_lower_case(name.local),
                                        {"description", "title", "subject", "headline", "caption",
                                         "instructions", "notes", "label", "keyword", "tags"});
}

}  // namespace

bool names_a_place(const XmlName& name) {
  // It has no field but those that identify a mast.
  static constexpr XmpNamespace kCell{"http://developer.sonyericsson.com/cell/1.0/", "cell"};
  // The subject's is a point in the picture.
  if (ns::kRdf.has(name) || ns::kExif.has(name, "SubjectLocation")) return false;
  const std::string local = in_lower_case(name.local);
  const bool position =
      has_any(local, {"gps", "latitude", "longitude", "longtitude", "altitude", "geotag", "geohash",
                      "geopos", "coordinates", "earthpos", "iso6709", "georeference"}) ||
      is_any(local, {"lat", "lon", "lng", "long", "alt", "geo", "footprintwkt"});
  const bool place =
      has_any(local, {"location", "country", "province", "geoname", "landmark", "locality"}) ||
      is_any(local, {"city", "state", "place", "coverage", "worldregion", "county", "municipality",
                     "island", "waterbody", "highergeography"});
  const bool address = local.starts_with("ciadr") || local == "licensorregion" ||
                       has_any(local, {"street", "postal", "postcode", "zipcode"}) ||
                       (has_any(local, {"address"}) && !has_any(local, {"mail", "web", "url"}));
  const bool transmitter = kCell.has(name) || has_any(local, {"cellid", "bssid"}) ||
                           is_any(local, {"mcc", "mnc", "lac"});
  const bool camel_case = name.local.ends_with("Lat") || name.local.ends_with("Lon") ||
                          name.local.ends_with("Lng") || name.local.ends_with("City");
  return position || place || address || transmitter || camel_case;
}

bool is_place_keyword(std::string_view text) {
  return text.starts_with("geo:") || text.starts_with("cell:");
}

bool states_position(std::string_view text) {
  constexpr size_t kMostBetween = 32;  // two coordinates
  const std::string lower = in_lower_case(clean_text(text));
  std::string_view rest = lower;
  size_t since_coordinate = kMostBetween + 1;
  for (size_t at = 0; (at = rest.find_first_of(kDigits)) != rest.npos;) {
    if (is_any(last_word(rest.substr(0, at)), {"lat", "latitude", "lon", "lng", "longitude"})) {
      return true;
    }
    const std::string_view number = rest.substr(at, number_length(rest.substr(at)));
    rest.remove_prefix(at + number.size());
    since_coordinate += at;
    const bool coordinate = is_fine_decimal(number, rest) || continues_as_angle(rest);
    if (coordinate && since_coordinate <= kMostBetween) return true;
    since_coordinate = coordinate ? 0 : since_coordinate + number.size();
  }
  return false;
}

bool remove_comments(XmlElement& xmp) {
  const bool had_comment = has_comment(xmp);
  remove_properties(xmp, [](const XmlName& name, std::string_view) { return is_comment(name); });
  return had_comment;
}

bool remove_prose_with_positions(XmlElement& xmp) {
  size_t removed = std::erase_if(xmp.attributes, [](const XmlAttribute& attribute) {
    return is_prose(attribute.name) && states_position(attribute.value);
  });
  std::vector<XmlElement> kept;
  for (XmlElement& child : xmp.children) {
    bool goes = false;
    if (is_prose(child.name)) {
      // One keyword goes, and the list with its last.
      const bool lost_item = remove_properties(
          child, [](const XmlName&, std::string_view value) { return states_position(value); });
      goes = lost_item ? !has_text(child) : states_position(child.text);
      removed += lost_item || goes;
    } else {
      removed += remove_prose_with_positions(child);
    }
    if (!goes) kept.push_back(std::move(child));
  }
  xmp.children = std::move(kept);
  return removed > 0;
}

}  // namespace tessera::formats::metadata
