#include "codec/archive/scans/coded_image.h"

#include <algorithm>

#include "codec/jpeg/core/frame.h"

namespace tessera::archive {

using jpeg::divide_up;

int Frame::most_across() const {
  return std::ranges::max(components, {}, &Component::across).across;
}

int Frame::most_down() const { return std::ranges::max(components, {}, &Component::down).down; }

int Frame::mcus_across() const { return divide_up(width, 8 * most_across()); }

int Frame::mcus_down() const { return divide_up(height, 8 * most_down()); }

size_t Frame::blocks_in_row() const {
  size_t in_mcu = 0;
  for (const Component& component : components) in_mcu += component.across * component.down;
  return in_mcu * mcus_across();
}

bool is_within(const Frame& frame, const ImageLimits& limits) {
  const uint64_t width = frame.width;
  const uint64_t height = frame.height;
  return std::max(width, height) <= limits.max_side && width * height <= limits.max_pixels;
}

size_t CodedImage::modelled_bytes() const {
  size_t bytes = 0;
  for (size_t scan = 0; scan < scans.size(); ++scan) bytes += extent(scan).size();
  return bytes;
}

UnitGrid::UnitGrid(const Frame& frame, const Scan& scan)
    : across_(frame.mcus_across()), down_(frame.mcus_down()) {
  if (scan.parts.size() > 1) return;
  const Component& component = frame.components[scan.parts[0].component];
  across_ = divide_up(frame.width * component.across, 8 * frame.most_across());
  down_ = divide_up(frame.height * component.down, 8 * frame.most_down());
  lines_in_row_ = component.down;
}

uint32_t UnitGrid::first_in_row(int mcu_row) const {
  return across_ * std::min(down_, mcu_row * lines_in_row_);
}

}  // namespace tessera::archive
