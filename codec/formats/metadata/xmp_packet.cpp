#include "codec/formats/metadata/xmp_packet.h"

#include "codec/formats/metadata/panorama.h"
#include "codec/formats/metadata/places.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats::metadata {
namespace {

// Nothing turns or crops a preview or a depth map that is held in base64.
bool censor(XmlElement& xmp, const Changes& changes, Warnings& warnings) {
  if (!changes.remove_location) {
    if (!changes.area_map().moves_areas() || !remove_pictures(xmp)) return false;
    warnings.push_back(metadata_dropped(
        "A picture embedded in the XMP was left out, as it isn't turned or cropped to match."));
    return true;
  }
  if (remove_pictures(xmp)) warnings.push_back(may_hold_location("A picture embedded in the XMP"));
  if (remove_maker_notes(xmp)) warnings.push_back(may_hold_location("A maker note in the XMP"));
  if (remove_comments(xmp)) warnings.push_back(may_hold_location("A comment in the XMP"));
  remove_location(xmp);
  if (remove_prose_with_positions(xmp)) warnings.push_back(prose_with_position("XMP"));
  return true;  // writing it afresh drops XML comments too
}

}  // namespace

bool revise_xmp(XmlElement& xmp, const Changes& changes, Warnings& warnings) {
  bool changed = censor(xmp, changes, warnings);
  changed |= state_geometry(xmp, changes);
  changed |= move_panorama(xmp, changes, warnings);
  return changed;
}

bool name_extension(XmlElement& xmp, const std::string& digest) {
  static constexpr std::string_view kDigestProperty = "HasExtendedXMP";
  if (!digest.empty()) return set_property(xmp, ns::kNote, kDigestProperty, digest);
  return remove_property(xmp, ns::kNote, kDigestProperty);
}

bool can_pass_unread(const Metadata& metadata, const Changes& changes) {
  return !changes.remove_location && !changes.moves_pixels() &&
         changes.displayed_turn() == Orientation::kUpright && metadata.extended_xmp.empty() &&
         metadata.gain_map.empty() && !metadata.decoded_gain_map && metadata.video.empty();
}

Warning xmp_unreadable() {
  return {"metadata_damaged",
          "The XMP is damaged or too intricate to bring up to date, and was left out."};
}

// Some readers find XMP by scanning for its wrapper (XMP, part 1, 7.3.2). Phones leave it out.
std::string write_packet(const XmlElement& xmp, std::string_view original) {
  if (original.starts_with("<x:xmpmeta")) return write_xml(xmp);
  return "<?xpacket begin=\"\xEF\xBB\xBF\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>" + write_xml(xmp) +
         "<?xpacket end=\"w\"?>";
}

}  // namespace tessera::formats::metadata
