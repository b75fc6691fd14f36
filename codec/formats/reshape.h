#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/picture/picture.h"

namespace tessera::formats {

// Crops, resizes and turns pixels of any sample format. `picture` was decoded at geometry.scale()
// or more.
Pixels reshape(const Picture& picture, const Geometry& geometry, const Executor& executor);

// The same, but frees or reuses the picture's pixels.
Pixels take_reshaped(Picture& picture, const Geometry& geometry, const Executor& executor);

}  // namespace tessera::formats
