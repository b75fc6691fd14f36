#include "codec/formats/metadata/regions.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "codec/formats/metadata/moved.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats {
namespace metadata {
namespace {

constexpr XmpNamespace kMwg{"http://www.metadataworkinggroup.com/schemas/regions/", "mwg-rs"};
constexpr XmpNamespace kMwgArea{"http://ns.adobe.com/xmp/sType/Area#", "stArea"};
constexpr XmpNamespace kMwgSize{"http://ns.adobe.com/xap/1.0/sType/Dimensions#", "stDim"};
constexpr XmpNamespace kAcdsee{"http://ns.acdsee.com/regions/", "acdsee-rs"};
constexpr XmpNamespace kAcdseeArea{"http://ns.acdsee.com/sType/Area#", "acdsee-stArea"};
constexpr XmpNamespace kAcdseeSize{"http://ns.acdsee.com/sType/Dimensions#", "acdsee-stDim"};
constexpr XmpNamespace kMicrosoft{"http://ns.microsoft.com/photo/1.2/t/RegionInfo#", "MPRI"};
constexpr XmpNamespace kMicrosoftRegion{"http://ns.microsoft.com/photo/1.2/t/Region#", "MPReg"};
constexpr XmpNamespace kIptcExtension{"http://iptc.org/std/Iptc4xmpExt/2008-02-29/", "Iptc4xmpExt"};

// How a schema spells a rectangle. A point lacks the last two properties.
struct Spelling {
  XmpNamespace space;
  std::array<std::string_view, 4> names;  // x, y, width and height
  std::string_view unit;
  bool from_corner = false;  // x and y are the top left, not the centre
};

constexpr Spelling kMwgBox = {kMwgArea, {"x", "y", "w", "h"}, "unit"};
constexpr Spelling kAcdseeBox = {kAcdseeArea, {"x", "y", "w", "h"}, "unit"};
constexpr Spelling kIptcBox = {kIptcExtension, {"rbX", "rbY", "rbW", "rbH"}, "rbUnit", true};

// What a region's numbers are divided by to give shares: `pixels` or 1.
Size measure_of(XmlElement& region, const Spelling& spelling, Size pixels) {
  const std::string* unit = find_property(region, spelling.space, spelling.unit);
  return unit != nullptr && clean_text(*unit) == "pixel" ? pixels : Size{1, 1};
}

Area centred(Area from_corner) {
  const auto [left, top, width, height] = from_corner;
  return {left + width / 2, top + height / 2, width, height};
}

std::optional<Area> read_box(XmlElement& box, const Spelling& spelling, Size measure) {
  const auto number = [&](size_t i) { return find_number(box, spelling.space, spelling.names[i]); };
  const auto x = number(0);
  const auto y = number(1);
  if (!x || !y) return std::nullopt;
  const Area area = {*x / measure.width, *y / measure.height, number(2).value_or(0) / measure.width,
                     number(3).value_or(0) / measure.height};
  return spelling.from_corner ? centred(area) : area;
}

void write_box(XmlElement& box, const Spelling& spelling, Size measure, Area area) {
  const double back = spelling.from_corner ? 0.5 : 0;
  const std::array numbers = {(area.x - back * area.width) * measure.width,
                              (area.y - back * area.height) * measure.height,
                              area.width * measure.width, area.height * measure.height};
  for (size_t i = 0; i < numbers.size(); ++i) {
    const double number = measure == Size{1, 1} ? numbers[i] : std::round(numbers[i]);
    update_property(box, spelling.space, spelling.names[i], decimal(number));
  }
}

// Microsoft's is one text: left, top, width and height.
std::optional<Area> read_rectangle(XmlElement& region) {
  const std::string* text = find_property(region, kMicrosoftRegion, "Rectangle");
  const std::vector<double> numbers = text ? numbers_in(*text) : std::vector<double>();
  if (numbers.size() != 4) return std::nullopt;
  return centred({numbers[0], numbers[1], numbers[2], numbers[3]});
}

// Each move returns false if the region was cropped away.
class RegionMover {
 public:
  explicit RegionMover(const Changes& changes)
      : map_(changes.area_map()),
        from_(changes.described_size()),
        to_(changes.geometry.plan.size) {}

  bool move_mwg(XmlElement& region) const {
    // A circle's diameter is a share of the shorter side.
    scale_length(region, kMwgBox, "d", [](Size size) { return std::min(size.width, size.height); });
    return move_box(region, region, kMwgBox);
  }

  // One area is what was detected and one what is shown.
  bool move_acdsee(XmlElement& region) const {
    bool kept = true;
    for (const std::string_view name : {"ALGArea", "DLYArea"}) {
      XmlElement* box = find_element(region, kAcdsee, name);
      if (box != nullptr) kept = move_box(*box, *box, kAcdseeBox);
    }
    return kept;
  }

  bool move_microsoft(XmlElement& region) const {
    const auto old = read_rectangle(region);
    if (!old || !map_.moves_areas()) return true;
    const auto area = moved_area(*old, map_);
    if (!area) return false;
    update_property(region, kMicrosoftRegion, "Rectangle",
                    decimal(area->x - area->width / 2) + ", " +
                        decimal(area->y - area->height / 2) + ", " + decimal(area->width) + ", " +
                        decimal(area->height));
    return true;
  }

  bool move_iptc(XmlElement& region) const {
    if (std::vector<XmlElement>* corners = items_of(region, kIptcExtension, "rbVertices")) {
      return move_polygon(region, *corners);
    }
    scale_length(region, kIptcBox, "rbRx", [](Size size) { return size.width; });
    return move_box(region, region, kIptcBox);
  }

 private:
  bool move_box(XmlElement& region, XmlElement& box, const Spelling& spelling) const {
    const Size measure = measure_of(region, spelling, from_);
    const auto old = read_box(box, spelling, measure);
    if (!old || (!map_.moves_areas() && measure == Size{1, 1})) return true;
    const auto area = moved_area(*old, map_);
    if (area) write_box(box, spelling, measure_of(region, spelling, to_), *area);
    return area.has_value();
  }

  // It stays if any corner does, with the others drawn in to the edge.
  bool move_polygon(XmlElement& region, std::vector<XmlElement>& corners) const {
    const Size from = measure_of(region, kIptcBox, from_);
    const Size to = measure_of(region, kIptcBox, to_);
    bool kept = false;
    for (XmlElement& corner : corners) {
      const Area old = read_box(corner, kIptcBox, from).value_or(Area());
      const Area point = map_(old);
      kept |= moved_area(old, map_).has_value();
      write_box(corner, kIptcBox, to,
                {std::clamp(point.x, 0.0, 1.0), std::clamp(point.y, 0.0, 1.0)});
    }
    return kept;
  }

  void scale_length(XmlElement& region, const Spelling& spelling, std::string_view name,
                    int (*side)(Size)) const {
    const auto length = find_number(region, spelling.space, name);
    if (!length) return;
    const double scale = to_.width / (oriented_size(from_, map_.turn).width * map_.kept.width);
    const bool in_shares = measure_of(region, spelling, from_) == Size{1, 1};
    const double unit = in_shares ? static_cast<double>(side(from_)) / side(to_) : 1;
    update_property(region, spelling.space, name, decimal(*length * scale * unit));
  }

  AreaMap map_;
  Size from_;
  Size to_;
};

struct RegionList {
  XmpNamespace space;
  std::string_view local;
  bool (RegionMover::*move)(XmlElement&) const;
};

constexpr std::array kRegionLists = {
    RegionList{kMwg, "RegionList", &RegionMover::move_mwg},
    RegionList{kAcdsee, "RegionList", &RegionMover::move_acdsee},
    RegionList{kMicrosoft, "Regions", &RegionMover::move_microsoft},
    RegionList{kIptcExtension, "ImageRegion", &RegionMover::move_iptc},
};

bool state_size(XmlElement& xmp, const XmpNamespace& space, const XmpNamespace& sides, Size size) {
  XmlElement* regions = find_element(xmp, space, "Regions");
  if (regions == nullptr) return false;
  update_property(*regions, sides, "w", std::to_string(size.width));
  update_property(*regions, sides, "h", std::to_string(size.height));
  return true;
}

void add_faces(XmlElement& xmp, std::vector<Area>& faces) {
  if (std::vector<XmlElement>* regions = items_of(xmp, kMwg, "RegionList")) {
    for (XmlElement& region : *regions) {
      const std::string* type = find_property(region, kMwg, "Type");
      const auto area = read_box(region, kMwgBox, {1, 1});
      if (area && (type == nullptr || clean_text(*type) == "Face")) faces.push_back(*area);
    }
  }
  if (std::vector<XmlElement>* regions = items_of(xmp, kMicrosoft, "Regions")) {
    for (XmlElement& region : *regions) {
      if (const auto area = read_rectangle(region)) faces.push_back(*area);
    }
  }
}

}  // namespace

bool move_regions(XmlElement& xmp, const Changes& changes) {
  if (!changes.moves_pixels()) return false;
  bool changed = state_size(xmp, kMwg, kMwgSize, changes.geometry.plan.size);
  changed |= state_size(xmp, kAcdsee, kAcdseeSize, changes.geometry.plan.size);
  const RegionMover mover(changes);
  for (const RegionList& list : kRegionLists) {
    std::vector<XmlElement>* regions = items_of(xmp, list.space, list.local);
    if (regions == nullptr) continue;
    std::vector<XmlElement> kept;
    for (XmlElement& region : *regions) {
      if ((mover.*list.move)(region)) kept.push_back(std::move(region));
    }
    *regions = std::move(kept);
    changed = true;
  }
  return changed;
}

}  // namespace metadata

std::vector<Region> tagged_faces(const Metadata& metadata) {
  using namespace metadata;
  std::vector<Area> areas;
  for (const std::string* text : {&metadata.xmp, &metadata.extended_xmp}) {
    if (auto xmp = parse_xml(*text)) add_faces(*xmp, areas);
  }
  const Orientation turn = turn_to_stored(metadata);
  std::vector<Region> faces;
  for (const auto& [x, y, width, height] : areas) {
    if (x < 0 || x > 1 || y < 0 || y > 1 || width < 0 || height < 0) continue;
    const double left = std::max(x - width / 2, 0.0);
    const double top = std::max(y - height / 2, 0.0);
    faces.push_back(oriented_region(
        {left, top, std::min(x + width / 2, 1.0) - left, std::min(y + height / 2, 1.0) - top},
        turn));
  }
  return faces;
}

}  // namespace tessera::formats
