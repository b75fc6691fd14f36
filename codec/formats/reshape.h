#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/picture/picture.h"

namespace tessera::formats {

// Crops, resizes and turns pixels of any sample format. The picture shows at least the part
// that the geometry needs, in at least as much detail.
Pixels reshape(const Picture& picture, const Geometry& geometry, const Executor& executor);

// The same, but frees or reuses the picture's pixels.
Pixels take_reshaped(Picture& picture, const Geometry& geometry, const Executor& executor);

}  // namespace tessera::formats
