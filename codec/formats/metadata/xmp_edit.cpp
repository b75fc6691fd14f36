#include "codec/formats/metadata/xmp_edit.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/metadata/moved.h"
#include "codec/formats/metadata/places.h"
#include "codec/formats/metadata/regions.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats::metadata {
namespace {

constexpr XmpNamespace kDepthDevice{"http://ns.google.com/photos/dd/1.0/device/", "Device"};

bool swap_properties(XmlElement& xmp, const XmpNamespace& space, std::string_view a,
                     std::string_view b) {
  std::string* first = find_property(xmp, space, a);
  std::string* second = find_property(xmp, space, b);
  if (first == nullptr || second == nullptr || *first == *second) return false;
  std::swap(*first, *second);
  return true;
}

bool scale_fraction(XmlElement& xmp, std::string_view local, double scale) {
  const std::string* text = find_property(xmp, ns::kExif, local);
  const std::vector<double> parts = text ? numbers_in(*text) : std::vector<double>();
  if (parts.empty()) return false;
  const double value = parts[0] / (parts.size() > 1 && parts[1] != 0 ? parts[1] : 1);
  return update_property(xmp, ns::kExif, local,
                         decimal(std::round(value * scale * 1000)) + "/1000");
}

// As in EXIF, of which these are copies.
bool state_resolutions(XmlElement& xmp, const Changes& changes) {
  constexpr std::string_view kAcross = "FocalPlaneXResolution";
  constexpr std::string_view kDown = "FocalPlaneYResolution";
  bool changed = false;
  if (swaps_axes(changes.turn)) {
    changed |= swap_properties(xmp, ns::kTiff, "XResolution", "YResolution");
    changed |= swap_properties(xmp, ns::kExif, kAcross, kDown);
  }
  if (changes.geometry.resized()) {
    const auto [across, down] = pixel_scales(changes.geometry);
    changed |= scale_fraction(xmp, kAcross, across);
    changed |= scale_fraction(xmp, kDown, down);
  }
  return changed;
}

bool move_subject(XmlElement& xmp, std::string_view local, const Changes& changes) {
  std::vector<XmlElement>* items = items_of(xmp, ns::kExif, local);
  if (items == nullptr || !changes.moves_pixels()) return false;
  std::string list;
  for (const XmlElement& item : *items) list.append(item.text).append(" ");
  const std::vector<uint32_t> moved = moved_subject(numbers_in(list), changes);
  items->resize(moved.size(), {ns::kRdf("li")});
  for (size_t i = 0; i < moved.size(); ++i) (*items)[i].text = std::to_string(moved[i]);
  return !moved.empty() || remove_property(xmp, ns::kExif, local);
}

// The start of a JPEG or a PNG in base64.
bool is_picture(std::string_view value) {
  value.remove_prefix(std::min(value.find_first_not_of(" \t\r\n"), value.size()));
  return value.starts_with("/9j/") || value.starts_with("iVBORw0KGgo");
}

XmlElement directory_item(const char* semantic, const char* mime, size_t bytes, size_t padding) {
  XmlElement item = {ns::kContainer("Item"),
                     {{ns::kItem("Mime"), mime}, {ns::kItem("Semantic"), semantic}}};
  if (bytes > 0) item.attributes.push_back({ns::kItem("Length"), std::to_string(bytes)});
  if (padding > 0) item.attributes.push_back({ns::kItem("Padding"), std::to_string(padding)});
  return {ns::kRdf("li"), {{ns::kRdf("parseType"), "Resource"}}, {std::move(item)}};
}

// Android's readers match the usual prefixes and take the items' fields only as attributes.
XmlElement container_directory(const TrailerSizes& sizes, const std::string& video_type) {
  const bool has_map = sizes.gain_map > 0;
  XmlElement items = {ns::kRdf("Seq")};
  items.children.push_back(
      directory_item("Primary", "image/jpeg", 0, has_map ? 0 : sizes.video_preamble));
  if (has_map) {
    items.children.push_back(
        directory_item("GainMap", "image/jpeg", sizes.gain_map, sizes.video_preamble));
  }
  if (sizes.video > 0) {
    items.children.push_back(directory_item("MotionPhoto", video_type.c_str(), sizes.video, 0));
  }
  return {ns::kContainer("Directory"), {}, {std::move(items)}};
}

std::string video_type_in(XmlElement* directory) {
  XmlElement* items = directory ? find_element(*directory, ns::kRdf, "Seq") : nullptr;
  for (size_t i = 0; items != nullptr && i < items->children.size(); ++i) {
    const std::string* type = find_property(items->children[i], ns::kItem, "Mime");
    if (type != nullptr && type->starts_with("video/")) return *type;
  }
  return "video/mp4";
}

}  // namespace

bool state_geometry(XmlElement& xmp, const Changes& changes) {
  const std::string width = std::to_string(changes.geometry.plan.size.width);
  const std::string height = std::to_string(changes.geometry.plan.size.height);
  const std::string orientation = std::to_string(static_cast<int>(changes.geometry.remaining));
  bool changed = update_property(xmp, ns::kTiff, "Orientation", orientation);
  changed |= update_property(xmp, ns::kTiff, "ImageWidth", width);
  changed |= update_property(xmp, ns::kTiff, "ImageLength", height);
  changed |= update_property(xmp, ns::kTiff, "ImageHeight", height);
  changed |= update_property(xmp, ns::kExif, "PixelXDimension", width);
  changed |= update_property(xmp, ns::kExif, "PixelYDimension", height);
  changed |= state_resolutions(xmp, changes);
  changed |= move_subject(xmp, "SubjectArea", changes);
  changed |= move_subject(xmp, "SubjectLocation", changes);
  changed |= move_regions(xmp, changes);
  return changed;
}

bool remove_location(XmlElement& xmp) {
  const bool removed = remove_properties(xmp, [](const XmlName& name, std::string_view value) {
    return names_a_place(name) || is_place_keyword(value);
  });
  constexpr std::string_view kContact = "CreatorContactInfo";
  const XmlElement* contact = find_element(xmp, ns::kIptcCore, kContact);
  if (removed && contact != nullptr && !has_values(*contact))
    remove_property(xmp, ns::kIptcCore, kContact);
  return removed;
}

bool remove_pictures(XmlElement& xmp) {
  return remove_properties(
      xmp, [](const XmlName&, std::string_view value) { return is_picture(value); });
}

bool remove_maker_notes(XmlElement& xmp) {
  return remove_properties(xmp, [](const XmlName& name, std::string_view) {
    const std::string local = in_lower_case(name.local);
    return local.find("makernote") != std::string::npos || local == "shot_log_data";
  });
}

std::string xmp_without_location(std::string_view packet) {
  auto xmp = parse_xml(packet);
  if (!xmp) return {};
  remove_location(*xmp);
  remove_pictures(*xmp);
  remove_maker_notes(*xmp);
  remove_comments(*xmp);
  remove_prose_with_positions(*xmp);
  return write_xml(*xmp);
}

bool state_trailer(XmlElement& xmp, const TrailerSizes& sizes) {
  XmlElement* old_directory = find_element(xmp, ns::kContainer, "Directory");
  const std::string video_type = video_type_in(old_directory);
  const bool old_style = find_property(xmp, ns::kCamera, "MicroVideoOffset") != nullptr;
  // A Samsung trailer has a directory of its own.
  const bool unannounced_video = sizes.video > 0 && !old_style && sizes.video_preamble == 0;
  const bool wants_directory = unannounced_video || sizes.gain_map_is_new ||
                               (old_directory != nullptr && sizes.gain_map + sizes.video > 0);

  bool changed = remove_properties(xmp, [&](const XmlName& name, std::string_view) {
    const bool motion = ns::kCamera.has(name) && (name.local.starts_with("MotionPhoto") ||
                                                  name.local.starts_with("MicroVideo"));
    return ns::kContainer.has(name, "Directory") || kDepthDevice.has(name, "Container") ||
           (motion && sizes.video == 0) ||
           (ns::kGainMap.has(name) && (sizes.gain_map == 0 || sizes.gain_map_is_new));
  });
  if (sizes.gain_map_is_new) set_property(xmp, ns::kGainMap, "Version", "1.0");
  changed |= update_property(xmp, ns::kCamera, "MicroVideoOffset", std::to_string(sizes.video));
  if (unannounced_video) {
    set_property(xmp, ns::kCamera, "MotionPhoto", "1");
    set_property(xmp, ns::kCamera, "MotionPhotoVersion", "1");
  }
  if (wants_directory) {
    description_of(xmp).children.push_back(container_directory(sizes, video_type));
  }
  return changed || wants_directory;
}

}  // namespace tessera::formats::metadata
