#pragma once

#include <string>
#include <string_view>

#include "codec/formats/metadata/changes.h"
#include "codec/formats/metadata/xml.h"

// Each edit returns whether it changed anything.
namespace tessera::formats::metadata {

// Dimensions, orientation, resolution, the subject and regions such as faces.
bool state_geometry(XmlElement& xmp, const Changes& changes);

bool remove_location(XmlElement& xmp);

// Pictures held in base64: previews, depth maps and unedited originals.
bool remove_pictures(XmlElement& xmp);

// A camera's notes that only its maker can read, such as a Pixel's HDR+ record.
bool remove_maker_notes(XmlElement& xmp);

// For a packet that needs no other edit. Empty if it can't be read.
std::string xmp_without_location(std::string_view packet);

// What follows the main image in the result, in this order.
struct TrailerSizes {
  size_t gain_map = 0;
  size_t video_preamble = 0;
  size_t video = 0;
  bool gain_map_is_new = false;  // the upload's XMP doesn't announce it as Ultra HDR's
};

// Google's container directory and motion photo properties.
bool state_trailer(XmlElement& xmp, const TrailerSizes& sizes);

}  // namespace tessera::formats::metadata
