#include <algorithm>
#include <array>

#include "codec/formats/metadata/exif_rebuild.h"
#include "codec/formats/metadata/places.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::formats::metadata {
namespace {

constexpr uint16_t kUserComment = 0x9286;
constexpr uint16_t kWindowsComment = 0x9C9C;
constexpr uint16_t kPadding = 0xEA1C;

// Apps write coordinates there in any wording and encoding, so no search could be trusted.
bool is_comment(const TiffField& field) {
  return field.tag == kUserComment || field.tag == kWindowsComment;
}

// Cameras reserve room for one, after the name of its encoding.
bool is_blank_comment(const TiffField& field) {
  std::string text = text_of(&field);
  for (const std::string_view encoding : {"ASCII", "UNICODE", "JIS"}) {
    if (text.starts_with(encoding)) text.erase(0, encoding.size());
  }
  return text.find_first_not_of(' ') == std::string::npos;
}

// Other kinds of metadata, and DNG's private data and original file.
bool is_opaque(uint16_t tag) {
  return tag == tag::kXmp || tag == tag::kIptc || tag == tag::kPhotoshop || tag == 0xC634 ||
         tag == 0xC68C;
}

bool is_text(const TiffField& field) {
  constexpr uint16_t kUtf8Type = 129;
  return is_windows_text(field.tag) || field.type == kAsciiType || field.type == kUtf8Type;
}

// Absent unless the field must go unasked.
std::optional<Warning> reason_to_remove(const TiffField& field) {
  // Several makers' notes name the place. Apple's doesn't, and holds the HDR headroom.
  if (field.tag == tag::kMakerNote && !is_apple_note(field)) {
    return may_hold_location("The camera's maker note");
  }
  if (is_comment(field)) {
    return may_hold_location(field.tag == kUserComment ? "The comment in EXIF's UserComment"
                                                       : "The comment in EXIF's XPComment");
  }
  if (is_opaque(field.tag)) return may_hold_location("Other metadata inside the EXIF");
  if (is_text(field) && states_position(text_of(&field))) return prose_with_position("EXIF");
  return std::nullopt;
}

}  // namespace

bool is_georeference(uint16_t tag) {
  constexpr std::array<uint16_t, 9> kTags = {0x830E, 0x8480, 0x8482, 0x85D8, 0x87AF,
                                             0x87B0, 0x87B1, 0xA480, 0xC69C};
  return std::ranges::find(kTags, tag) != kTags.end();
}

void remove_location(Exif& exif, Warnings& warnings) {
  exif.gps = {};
  for (TiffDirectory* directory : {&exif.image, &exif.photo, &exif.interop, &exif.thumbnail}) {
    std::erase_if(directory->fields, [&](const TiffField& field) {
      // A damaged file can have a link that leads to the GPS directory from elsewhere.
      const bool software = field.tag == 0x0B && field.type == kAsciiType;
      const bool gps_tag =
          field.tag < 0x20 && !software && (directory != &exif.interop || field.unit() == 8);
      if (gps_tag || is_georeference(field.tag) || field.tag == kPadding ||
          (is_comment(field) && is_blank_comment(field))) {
        return true;
      }
      const auto reason = reason_to_remove(field);
      if (reason && std::ranges::count(warnings, reason->detail, &Warning::detail) == 0) {
        warnings.push_back(*reason);
      }
      return reason.has_value();
    });
  }
}

}  // namespace tessera::formats::metadata
