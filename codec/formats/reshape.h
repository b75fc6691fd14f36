#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/reading/photo.h"

namespace tessera::formats {

// `photo` was read at geometry.scale() or more.
Image reshape(const Photo& photo, const Geometry& geometry, const Executor& executor);

// The same, but frees or reuses the photo's pixels.
Image take_reshaped(Photo& photo, const Geometry& geometry, const Executor& executor);

}  // namespace tessera::formats
