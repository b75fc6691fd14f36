#include "codec/formats/metadata/inventory.h"

#include "codec/formats/metadata/resolution.h"

namespace tessera::formats::metadata {

Inventory::Inventory(const Metadata& metadata) {
  // This names every member, so a new one doesn't compile until it has been considered here.
  const auto& [icc, exif, xmp, extended_xmp, iptc, gain_map, video, jfif, comments,
               gain_map_segments, video_preamble, uncarried, decoded_gain_map,
               container_orientation] = metadata;
  const auto list = [&](bool present, Part part, std::string_view name) {
    if (present) parts_.emplace_back(part, name);
  };
  list(!exif.empty(), Part::kExifBlock, "EXIF");
  list(!xmp.empty() || !extended_xmp.empty(), Part::kXmpPacket, "XMP");
  list(!iptc.empty(), Part::kIptc, "IPTC");
  list(!gain_map.empty() || decoded_gain_map, Part::kGainMap, "the HDR gain map");
  list(!video.empty(), Part::kVideo, "the motion video");
  list(!comments.empty(), Part::kComments, "a JPEG comment");
  list(resolution_in_jfif(jfif).has_value(), Part::kResolution, "the print resolution");
  others_ = uncarried;
}

bool Inventory::strike_off(Part part) {
  return std::erase_if(parts_, [&](const auto& listed) { return listed.first == part; }) > 0;
}

std::vector<std::string> Inventory::remaining() const {
  std::vector<std::string> things;
  things.reserve(parts_.size() + others_.size());
  for (const auto& listed : parts_) things.emplace_back(listed.second);
  things.insert(things.end(), others_.begin(), others_.end());
  return things;
}

}  // namespace tessera::formats::metadata
