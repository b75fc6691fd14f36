#pragma once

#include <algorithm>

#include "codec/archive/scans/coded_image.h"

namespace tessera::archive {

// Quantised coefficients, row by row.
using Block = std::array<int16_t, 64>;

// The blocks of one row of MCUs, with those that only pad it.
class McuRow {
 public:
  explicit McuRow(const Frame& frame) {
    for (const Component& component : frame.components) {
      const size_t width = frame.mcus_across() * component.across;
      planes_.push_back({component, width, std::vector<Block>(width * component.down)});
    }
  }

  std::span<Block> blocks(size_t component) { return planes_[component].blocks; }
  std::span<Block> line(size_t component, int y) {
    return blocks(component).subspan(y * planes_[component].width, planes_[component].width);
  }

  void clear() {
    for (Plane& plane : planes_) std::ranges::fill(plane.blocks, Block{});
  }

  // Calls visit(part, block) for the blocks of a unit in the scan's order. `unit` counts from the
  // row's first.
  template <typename Visit>
  void for_each_block(const Scan& scan, const UnitGrid& grid, uint32_t unit, const Visit& visit) {
    if (scan.parts.size() == 1) {
      Plane& plane = planes_[scan.parts[0].component];
      visit(0, plane.blocks[unit / grid.across() * plane.width + unit % grid.across()]);
      return;
    }
    for (size_t part = 0; part < scan.parts.size(); ++part) {
      Plane& plane = planes_[scan.parts[part].component];
      for (int y = 0; y < plane.shape.down; ++y) {
        Block* blocks = &plane.blocks[y * plane.width + unit * plane.shape.across];
        for (int x = 0; x < plane.shape.across; ++x) visit(part, blocks[x]);
      }
    }
  }

 private:
  struct Plane {
    Component shape;
    size_t width;
    std::vector<Block> blocks;
  };

  std::vector<Plane> planes_;
};

}  // namespace tessera::archive
