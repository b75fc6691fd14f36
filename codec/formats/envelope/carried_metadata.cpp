#include "codec/formats/envelope/carried_metadata.h"

#include <cmath>

#include "codec/formats/envelope/carrying.h"
#include "codec/formats/envelope/exif_edit.h"
#include "codec/formats/metadata/credits.h"
#include "codec/formats/metadata/exif_supply.h"
#include "codec/formats/metadata/inventory.h"
#include "codec/formats/metadata/iptc.h"
#include "codec/formats/metadata/iptc_to_xmp.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp_packet.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats {
namespace {

using namespace metadata;

// These formats set no limit, but fields that overlap could multiply as they are written afresh.
constexpr size_t kMostExifBytes = 1 << 20;

// Adds to `inventory` the IPTC that XMP has no place for.
std::string one_packet(const Metadata& metadata, const Changes& changes, Inventory& inventory,
                       Warnings& warnings) {
  auto xmp = parse_xml(metadata.xmp);
  if (!xmp && !metadata.xmp.empty()) {
    if (can_pass_unread(metadata, changes) && metadata.iptc.empty()) return metadata.xmp;
    warnings.push_back(xmp_unreadable());
  }
  if (!xmp) xmp = empty_xmp();
  if (auto extension = parse_xml(metadata.extended_xmp)) {
    merge_xmp(*xmp, std::move(*extension));
  } else if (!metadata.extended_xmp.empty()) {
    warnings.push_back(metadata_damaged("The extended XMP"));
  }
  name_extension(*xmp, "");
  const Bytes iptc =
      changes.remove_location ? iptc_without_location(metadata.iptc, warnings) : metadata.iptc;
  for (std::string& thing : move_iptc_into_xmp(iptc, *xmp)) inventory.add(std::move(thing));
  revise_xmp(*xmp, changes, warnings);
  state_trailer(*xmp, {});
  return has_properties(*xmp) ? write_packet(*xmp, metadata.xmp) : "";
}

// EXIF's resolution stands. JFIF's has nowhere else to go.
void state_resolution(ByteSpan jfif, const Geometry& geometry, CarriedMetadata& carried) {
  carried.resolution = resolution_in_exif(carried.exif);
  if (carried.resolution) return;
  carried.resolution = resolution_in_jfif(jfif);
  if (!carried.resolution) return;
  auto& [across, down] = *carried.resolution;
  if (swaps_axes(geometry.applied)) std::swap(across, down);
  constexpr uint32_t kInches = 2;
  const auto whole = [](double density) { return static_cast<uint32_t>(std::lround(density)); };
  supply_exif(carried.exif, {{tag::kResolutionAcross, kRationalType, whole(across)},
                             {tag::kResolutionDown, kRationalType, whole(down)},
                             {tag::kResolutionUnit, kShortType, kInches}});
}

void add_descriptions(const Metadata& metadata, const CarrySettings& settings,
                      const Executor& executor, CarriedMetadata& carried) {
  Warnings& warnings = carried.warnings;
  const Changes changes = changes_for(metadata, settings.policy, settings.geometry);
  Inventory inventory(metadata);
  if (inventory.strike_off(Part::kGainMap) || inventory.strike_off(kGainMapInWords)) {
    warnings.push_back({"gain_map_dropped",
                        "The HDR gain map was left out, since only a JPEG result carries one. "
                        "`HdrPolicy::kDrop` does that with no warning."});
  }
  if (inventory.strike_off(Part::kVideo)) {
    warnings.push_back({"video_dropped", "Only a JPEG result keeps a motion photo's video."});
  }
  carried.exif = carry_exif(metadata.exif, changes, kMostExifBytes, executor, warnings);
  state_resolution(metadata.jfif, settings.geometry, carried);
  carried.xmp = one_packet(metadata, changes, inventory, warnings);
  for (const Part part : {Part::kExifBlock, Part::kResolution, Part::kXmpPacket, Part::kIptc})
    inventory.strike_off(part);
  warn_left_out(inventory.remaining(), warnings);
}

}  // namespace

CarriedMetadata carry_metadata(const Metadata& metadata, const CarrySettings& settings,
                               const Executor& executor) {
  CarriedMetadata carried;
  carried.icc = metadata.icc;
  if (keeps_descriptions(settings.policy)) {
    add_descriptions(metadata, settings, executor, carried);
  } else if (settings.policy == MetadataPolicy::kCopyright) {
    add_descriptions(credits_of(metadata, carried.warnings), settings, executor, carried);
  }
  return carried;
}

EnvelopeMemory carried_metadata_memory(ByteSpan upload, const PhotoInfo& info) {
  // Without a gain map or a video, a JPEG's envelope holds the same things.
  EnvelopeMemory memory = envelope_memory(upload, info, {MetadataPolicy::kStrip, {}}, 1);
  constexpr size_t kMarkupBytes = 64 << 10;  // that IPTC gains as XMP
  memory.held += kMarkupBytes;
  memory.added += kMarkupBytes;
  memory.working += memory.added;  // the extension's tree is held beside the main one
  return memory;
}

}  // namespace tessera::formats
