#pragma once

#include "codec/image/moves.h"
#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {

// An orientation as it acts on blocks.
struct Turn : Moves {
  explicit Turn(Orientation turn) : Moves(turn) {}

  // A partial MCU can only stand at the right or the bottom, so it can't be mirrored.
  bool keeps_grid_of(const Frame& stored) const {
    return (!mirrors_x || stored.size.width % stored.mcu_size.width == 0) &&
           (!mirrors_y || stored.size.height % stored.mcu_size.height == 0);
  }

  // Where a turned block's coefficient was stored. Both count row by row.
  int stored_index(int index) const { return swaps ? index % 8 * 8 + index / 8 : index; }

  // Mirroring negates the odd frequencies.
  int sign_of(int stored) const {
    return (mirrors_x && stored % 2 == 1) != (mirrors_y && stored / 8 % 2 == 1) ? -1 : 1;
  }

  Frame applied_to(const Frame& stored) const {
    if (!swaps) return stored;
    std::vector<Component> components;
    for (const Component& before : stored.components) {
      Component& after = components.emplace_back(Component{before.down, before.across});
      for (int i = 0; i < 64; ++i) after.steps[i] = before.steps[stored_index(i)];
    }
    return {{stored.size.height, stored.size.width}, std::move(components)};
  }
};

}  // namespace tessera::jpeg
