#include "codec/formats/metadata/tiff_descriptions.h"

#include <algorithm>
#include <array>

#include "codec/formats/metadata/exif_rebuild.h"
#include "codec/formats/metadata/iptc.h"
#include "codec/formats/metadata/notes.h"
#include "codec/formats/metadata/segments.h"

namespace tessera::formats::metadata {
namespace {

struct TagRange {
  uint16_t first;
  uint16_t last;
};

// Size and samples; strips; planes, position and coding; page number; transfer function; predictor,
// primaries, palette, tiles, inks and JPEG tables; fax profiles; old JPEG and YCbCr; SGI's sample
// formats; LERC's parameters; padding.
constexpr std::array kLayout = {
    TagRange{0x00FE, 0x010A}, TagRange{0x0111, 0x0111}, TagRange{0x0115, 0x0119},
    TagRange{0x011C, 0x011C}, TagRange{0x011E, 0x0125}, TagRange{0x0129, 0x0129},
    TagRange{0x012D, 0x012D}, TagRange{0x013D, 0x0150}, TagRange{0x0152, 0x015B},
    TagRange{0x0190, 0x01B3}, TagRange{0x0200, 0x022F}, TagRange{0x80E3, 0x80E6},
    TagRange{0xC5F2, 0xC5F2}, TagRange{0xEA1C, 0xEA1C}};

constexpr uint16_t kProfileTag = 0x8773;
constexpr uint16_t kLayersTag = 0x935C;

bool is_layout(uint16_t tag) {
  return std::ranges::any_of(
      kLayout, [&](TagRange range) { return tag >= range.first && tag <= range.last; });
}

bool is_read_by_itself(uint16_t tag) {
  return tag == tag::kXmp || tag == tag::kIptc || tag == tag::kPhotoshop || tag == kProfileTag;
}

// In words. Empty for a tag that can go into EXIF.
std::string_view cannot_carry(const TiffField& field) {
  if (field.tag == kLayersTag) return "Photoshop layers";
  // They tie a map to the upload's pixels.
  if (is_georeference(field.tag)) return "GeoTIFF's georeferencing";
  return {};
}

}  // namespace

void read_tiff_descriptions(ByteSpan file, Metadata& metadata) {
  auto exif = Exif::read(file);
  if (!exif) return;
  const auto value = [&](uint16_t tag) {
    const TiffField* field = exif->image.find(tag);
    return field != nullptr ? field->value : ByteSpan();
  };
  const std::string_view xmp = as_text(value(tag::kXmp));
  const ByteSpan iptc = value(tag::kIptc);
  const ByteSpan resources = value(tag::kPhotoshop);

  std::erase_if(exif->image.fields, [&](const TiffField& field) {
    const std::string_view what = cannot_carry(field);
    if (!what.empty()) leave_out(std::string(what), metadata);
    return !what.empty() || is_layout(field.tag) || is_read_by_itself(field.tag);
  });
  exif->thumbnail = {};
  for (std::string& name : fit_exif(*exif, kExif.capacity())) leave_out(std::move(name), metadata);
  Warnings none;  // as it fits
  metadata.exif = rebuild_exif(*exif, {}, none);
  metadata.xmp = xmp.substr(0, xmp.find_last_not_of('\0') + 1);
  read_photoshop_resources(resources, metadata);
  if (!iptc.empty()) metadata.iptc.assign(iptc.begin(), iptc.end());
}

}  // namespace tessera::formats::metadata
