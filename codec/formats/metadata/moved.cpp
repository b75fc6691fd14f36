#include "codec/formats/metadata/moved.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace tessera::formats::metadata {
namespace {

void cut_to_edges(double& centre, double& extent) {
  const double start = std::max(centre - extent / 2, 0.0);
  const double end = std::min(centre + extent / 2, 1.0);
  centre = (start + end) / 2;
  extent = end - start;
}

}  // namespace

std::optional<Area> moved_area(Area area, const AreaMap& map) {
  area = map(area);
  const bool inside = area.x >= 0 && area.x <= 1 && area.y >= 0 && area.y <= 1;
  if (!inside) return std::nullopt;
  if (map.kept.width < 1) cut_to_edges(area.x, area.width);
  if (map.kept.height < 1) cut_to_edges(area.y, area.height);
  return area;
}

std::vector<uint32_t> moved_subject(std::vector<double> subject, const Changes& changes) {
  const size_t count = std::min<size_t>(subject.size(), 4);
  const Size from = changes.described_size();
  const Size to = changes.geometry.plan.size;
  subject.resize(4);
  const Area old = {subject[0] / from.width, subject[1] / from.height, subject[2] / from.width,
                    subject[count == 3 ? 2 : 3] / from.height};
  auto area = moved_area(old, changes.area_map());
  if (!area) return {};
  if (count == 3) area = changes.area_map()(old);  // a circle can't be cut
  const std::array shares = {area->x, area->y, area->width, area->height};
  std::vector<uint32_t> pixels;
  for (size_t i = 0; i < count; ++i) {
    pixels.push_back(
        std::lround(std::clamp(shares[i], 0.0, 1.0) * (i % 2 == 0 ? to.width : to.height)));
  }
  return pixels;
}

std::pair<double, double> pixel_scales(const Geometry& geometry) {
  const Size full = oriented_size(geometry.stored, geometry.applied);
  const ResizePlan& plan = geometry.plan;
  return {plan.size.width / (full.width * plan.source.width),
          plan.size.height / (full.height * plan.source.height)};
}

}  // namespace tessera::formats::metadata
