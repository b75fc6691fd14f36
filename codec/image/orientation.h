#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"

namespace tessera {

// What to do to stored pixels to show them upright. The values are EXIF's.
enum class Orientation {
  kUpright = 1,
  kMirror = 2,
  kRotate180 = 3,
  kFlip = 4,
  kTranspose = 5,
  kRotate90 = 6,  // clockwise
  kTransverse = 7,
  kRotate270 = 8,
};

inline bool swaps_axes(Orientation orientation) { return orientation >= Orientation::kTranspose; }

inline Size oriented_size(Size stored, Orientation orientation) {
  return swaps_axes(orientation) ? Size{stored.height, stored.width} : stored;
}

Image orient(ImageView stored, Orientation orientation, const Executor& executor);

}  // namespace tessera
