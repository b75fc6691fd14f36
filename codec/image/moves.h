#pragma once

#include <array>
#include <utility>

#include "codec/image/orientation.h"
#include "codec/image/resize.h"

namespace tessera {

// An orientation taken apart: mirror the stored axes or not, and then swap them or not.
struct Moves {
  Moves() = default;
  explicit Moves(Orientation orientation) {
    size_t bits = 0;
    while (bits + 1 < kByBits.size() && kByBits[bits] != orientation) ++bits;
    mirrors_x = (bits & 1) != 0;
    mirrors_y = (bits & 2) != 0;
    swaps = (bits & 4) != 0;
  }

  Orientation orientation() const {
    return kByBits[(swaps ? 4 : 0) + (mirrors_y ? 2 : 0) + (mirrors_x ? 1 : 0)];
  }

  // Adds a turn of the picture as it has been turned so far.
  void add(Orientation next) {
    const Moves more(next);
    (swaps ? mirrors_y : mirrors_x) ^= more.mirrors_x;
    (swaps ? mirrors_x : mirrors_y) ^= more.mirrors_y;
    swaps ^= more.swaps;
  }

  bool mirrors_x = false;
  bool mirrors_y = false;
  bool swaps = false;

 private:
  static constexpr std::array kByBits = {Orientation::kUpright,   Orientation::kMirror,
                                         Orientation::kFlip,      Orientation::kRotate180,
                                         Orientation::kTranspose, Orientation::kRotate270,
                                         Orientation::kRotate90,  Orientation::kTransverse};
};

// The one orientation that does `first` and then `second`.
inline Orientation combined(Orientation first, Orientation second) {
  Moves moves(first);
  moves.add(second);
  return moves.orientation();
}

// The one that undoes it.
inline Orientation inverse(Orientation orientation) {
  Moves moves(orientation);
  if (moves.swaps) std::swap(moves.mirrors_x, moves.mirrors_y);
  return moves.orientation();
}

// Where a part of the stored picture is once that has been oriented.
inline Region oriented_region(Region stored, Orientation orientation) {
  const Moves moves(orientation);
  if (moves.mirrors_x) stored.left = 1 - stored.left - stored.width;
  if (moves.mirrors_y) stored.top = 1 - stored.top - stored.height;
  return moves.swaps ? Region{stored.top, stored.left, stored.height, stored.width} : stored;
}

}  // namespace tessera
