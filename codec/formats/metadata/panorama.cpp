#include "codec/formats/metadata/panorama.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp.h"

namespace tessera::formats::metadata {
namespace {

constexpr XmpNamespace kPanorama{"http://ns.google.com/photos/1.0/panorama/", "GPano"};

constexpr std::string_view kFullWidth = "FullPanoWidthPixels";
constexpr std::string_view kFullHeight = "FullPanoHeightPixels";
using Names = std::array<std::string_view, 4>;  // left, top, width and height
constexpr Names kCovered = {"CroppedAreaLeftPixels", "CroppedAreaTopPixels",
                            "CroppedAreaImageWidthPixels", "CroppedAreaImageHeightPixels"};
constexpr Names kInterior = {"LargestValidInteriorRectLeft", "LargestValidInteriorRectTop",
                             "LargestValidInteriorRectWidth", "LargestValidInteriorRectHeight"};

// How the picture that the properties speak of became the result.
struct Reshaping {
  Size from;
  Orientation turn;
  Region kept;
  Size to;
};

double side_or(XmlElement& xmp, std::string_view name, double otherwise) {
  const double side = find_number(xmp, kPanorama, name).value_or(0);
  return side >= 1 && side <= INT32_MAX ? side : otherwise;
}

// They speak of the picture as it is displayed, unless only the stored one has their shape.
Reshaping reshaping_for(XmlElement& xmp, const Changes& changes) {
  const Geometry& geometry = changes.geometry;
  const Size stored = changes.described_size();
  const Size displayed = oriented_size(stored, changes.stated);
  const bool wide =
      side_or(xmp, kCovered[2], displayed.width) > side_or(xmp, kCovered[3], displayed.height);
  if (stored != displayed && wide == (stored.width > stored.height)) {
    return {stored, changes.turn, geometry.plan.source, geometry.plan.size};
  }
  return {displayed, changes.displayed_turn(),
          oriented_region(geometry.plan.source, geometry.remaining), geometry.displayed()};
}

std::string whole(double pixels) { return decimal(std::round(pixels)); }

void move_interior(XmlElement& xmp, const Reshaping& reshaping, double width, double height) {
  const auto share = [&](size_t i) {
    return find_number(xmp, kPanorama, kInterior[i]).value_or(0) / (i % 2 == 0 ? width : height);
  };
  const Region old = oriented_region({share(0), share(1), share(2), share(3)}, reshaping.turn);
  const auto& [from, turn, kept, to] = reshaping;
  const auto state = [&](size_t i, double start, double end, int side) {
    start = std::round(std::clamp(start, 0.0, 1.0) * side);
    update_property(xmp, kPanorama, kInterior[i], whole(start));
    update_property(xmp, kPanorama, kInterior[i + 2],
                    whole(std::clamp(end, 0.0, 1.0) * side - start));
  };
  state(0, (old.left - kept.left) / kept.width, (old.left + old.width - kept.left) / kept.width,
        to.width);
  state(1, (old.top - kept.top) / kept.height, (old.top + old.height - kept.top) / kept.height,
        to.height);
}

// In shares, so that properties which an earlier resize left stale come right too.
void move_covered_part(XmlElement& xmp, const Reshaping& reshaping) {
  const auto& [from, turn, kept, to] = reshaping;
  const double width = side_or(xmp, kCovered[2], from.width);
  const double height = side_or(xmp, kCovered[3], from.height);
  const double full_width = side_or(xmp, kFullWidth, width);
  const double full_height = side_or(xmp, kFullHeight, std::max(height, full_width / 2));
  const double left = find_number(xmp, kPanorama, kCovered[0]).value_or(0);
  const double top = find_number(xmp, kPanorama, kCovered[1]).value_or((full_height - height) / 2);
  const Region old = oriented_region(
      {left / full_width, top / full_height, width / full_width, height / full_height}, turn);

  // Where a property is missing, viewers assume what a crop makes false.
  const auto state = kept.width < 1 || kept.height < 1 ? set_property : update_property;
  const auto state_axis = [&](size_t i, std::string_view full_name, double start, double share,
                              int side) {
    const double full = side / share;
    const double last = start + share <= 1 + 1e-9 ? std::round(full) - side : INT32_MAX;
    state(xmp, kPanorama, full_name, whole(full));
    state(xmp, kPanorama, kCovered[i], whole(std::min(start * full, last)));
    state(xmp, kPanorama, kCovered[i + 2], whole(side));
  };
  state_axis(0, kFullWidth, old.left + kept.left * old.width, old.width * kept.width, to.width);
  state_axis(1, kFullHeight, old.top + kept.top * old.height, old.height * kept.height, to.height);
  move_interior(xmp, reshaping, width, height);
}

bool needs_level_horizon(const XmlName& name, std::string_view) {
  return kPanorama.has(name) &&
         (name.local == "ProjectionType" || name.local.starts_with("Pose") ||
          name.local.starts_with("Initial") || name.local.starts_with("Use"));
}

}  // namespace

bool move_panorama(XmlElement& xmp, const Changes& changes, Warnings& warnings) {
  const auto has = [&](std::string_view name) { return find_property(xmp, kPanorama, name); };
  if (!has("ProjectionType") && !has(kFullWidth) && !has(kCovered[2])) return false;
  const Reshaping reshaping = reshaping_for(xmp, changes);
  if (reshaping.turn == Orientation::kUpright && !changes.geometry.resized()) return false;
  move_covered_part(xmp, reshaping);
  if (swaps_axes(reshaping.turn) && remove_properties(xmp, needs_level_horizon)) {
    warnings.push_back(metadata_dropped(
        "A panorama that is turned on its side can't be shown as one, so its projection and "
        "pose were left out."));
  }
  return true;
}

}  // namespace tessera::formats::metadata
