#include "codec/formats/metadata/xmp_edit.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp.h"

namespace tessera::formats::metadata {
namespace {

constexpr XmpNamespace kRegions{"http://www.metadataworkinggroup.com/schemas/regions/", "mwg-rs"};
constexpr XmpNamespace kArea{"http://ns.adobe.com/xmp/sType/Area#", "stArea"};
constexpr XmpNamespace kDimensions{"http://ns.adobe.com/xap/1.0/sType/Dimensions#", "stDim"};
constexpr XmpNamespace kDepthDevice{"http://ns.google.com/photos/dd/1.0/device/", "Device"};

std::string decimal(double number) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), number, std::chars_format::general, 6).ptr};
}

// Returns false if the region was cropped away.
bool move_region(XmlElement& region, const AreaMap& map) {
  const auto share = [&](std::string_view name) {
    return find_number(region, kArea, name).value_or(0);
  };
  const Area area = map({share("x"), share("y"), share("w"), share("h")});
  update_property(region, kArea, "x", decimal(area.x));
  update_property(region, kArea, "y", decimal(area.y));
  update_property(region, kArea, "w", decimal(area.width));
  update_property(region, kArea, "h", decimal(area.height));
  return area.x >= 0 && area.x <= 1 && area.y >= 0 && area.y <= 1;
}

// The Metadata Working Group's regions, which is how phones and galleries mark faces.
bool move_regions(XmlElement& xmp, const Changes& changes) {
  XmlElement* regions = find_element(xmp, kRegions, "Regions");
  const AreaMap map = changes.area_map();
  if (regions == nullptr || !(map.moves_areas() || changes.geometry.resized())) return false;
  update_property(*regions, kDimensions, "w", std::to_string(changes.geometry.plan.size.width));
  update_property(*regions, kDimensions, "h", std::to_string(changes.geometry.plan.size.height));
  XmlElement* list = find_element(*regions, kRegions, "RegionList");
  if (list == nullptr || list->children.empty() || !map.moves_areas()) return true;
  std::vector<XmlElement> kept;
  for (XmlElement& region : list->children.front().children) {
    if (move_region(region, map)) kept.push_back(std::move(region));
  }
  list->children.front().children = std::move(kept);
  return true;
}

// By name alone: drones, action cameras and editors each have a namespace of their own for these.
bool names_a_place(const XmlName& name) {
  static constexpr std::array<std::string_view, 16> kParts = {
      "gps",         "latitude", "longitude", "longtitude", "altitude", "location",
      "country",     "province", "geotag",    "geohash",    "geopos",   "geoname",
      "coordinates", "landmark", "earthpos",  "iso6709"};
  static constexpr std::array<std::string_view, 11> kWholes = {
      "city", "state", "lat",      "lon",         "lng", "long",
      "alt",  "place", "coverage", "worldregion", "geo"};
  if (ns::kRdf.has(name)) return false;
  const std::string local = in_lower_case(name.local);
  const auto within = [&](std::string_view part) { return local.find(part) != std::string::npos; };
  const bool camel_case = name.local.ends_with("Lat") || name.local.ends_with("Lon") ||
                          name.local.ends_with("Lng") || name.local.ends_with("City");
  return camel_case || std::ranges::any_of(kParts, within) ||
         std::ranges::find(kWholes, local) != kWholes.end();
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
  changed |= move_regions(xmp, changes);
  return changed;
}

bool remove_location(XmlElement& xmp) {
  return remove_properties(xmp, [](const XmlName& name, std::string_view value) {
    // Geotagging tools write keywords such as geo:lat=48.85.
    return names_a_place(name) || value.starts_with("geo:");
  });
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
