#pragma once

#include "codec/formats/picture/gain_map.h"
#include "codec/formats/picture/geometry.h"

// Keeps a gain map in step with its picture. Each `geometry` is the picture's.
namespace tessera::formats::gain_map {

// The samples cropped, resized and turned. Absent if they stay as they are.
std::optional<Image> follow(ImageView samples, const Geometry& geometry, const Executor& executor);

// The most that it needs, its result included.
size_t follow_memory(const GainMapInfo& info, const Geometry& geometry, size_t threads);

}  // namespace tessera::formats::gain_map
