#include "codec/formats/metadata/xmp_packet.h"

#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp.h"

namespace tessera::formats::metadata {

bool censor(XmlElement& xmp, const Changes& changes, Warnings& warnings) {
  if (!changes.remove_location && !changes.geometry.cropped()) return false;
  const bool had_pictures = remove_pictures(xmp);
  if (had_pictures && changes.remove_location) {
    warnings.push_back(may_hold_location("A picture embedded in the XMP"));
  } else if (had_pictures) {
    warnings.push_back(
        metadata_dropped("A picture embedded in the XMP was left out, as it isn't cropped."));
  }
  if (!changes.remove_location) return had_pictures;
  if (remove_maker_notes(xmp)) warnings.push_back(may_hold_location("A maker note in the XMP"));
  remove_location(xmp);
  return true;  // writing it afresh drops XML comments too
}

bool revise_xmp(XmlElement& xmp, const Changes& changes, Warnings& warnings) {
  const bool censored = censor(xmp, changes, warnings);
  return state_geometry(xmp, changes) || censored;
}

bool name_extension(XmlElement& xmp, const std::string& digest) {
  static constexpr std::string_view kDigestProperty = "HasExtendedXMP";
  if (!digest.empty()) return set_property(xmp, ns::kNote, kDigestProperty, digest);
  return remove_properties(xmp, [](const XmlName& name, std::string_view) {
    return ns::kNote.has(name, kDigestProperty);
  });
}

bool can_pass_unread(const Metadata& metadata, const Changes& changes) {
  return !changes.remove_location && !changes.area_map().moves_areas() &&
         !changes.geometry.resized() && metadata.extended_xmp.empty() &&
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
