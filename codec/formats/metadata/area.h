#pragma once

#include "codec/image/moves.h"

namespace tessera::formats::metadata {

// A face or a subject: its centre and size, in shares of the picture's width and height.
struct Area {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;
};

// What was done to the picture that areas refer to: turned, then cropped.
struct AreaMap {
  Orientation turn = Orientation::kUpright;
  Region kept;

  bool moves_areas() const {
    return turn != Orientation::kUpright || kept.width < 1 || kept.height < 1;
  }

  // The centre falls outside 0 to 1 if it was cropped away.
  Area operator()(Area area) const {
    const Moves moves(turn);
    if (moves.mirrors_x) area.x = 1 - area.x;
    if (moves.mirrors_y) area.y = 1 - area.y;
    if (moves.swaps) area = {area.y, area.x, area.height, area.width};
    return {(area.x - kept.left) / kept.width, (area.y - kept.top) / kept.height,
            area.width / kept.width, area.height / kept.height};
  }
};

}  // namespace tessera::formats::metadata
