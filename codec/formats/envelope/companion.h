#pragma once

#include "codec/formats/metadata/changes.h"

// The small JPEGs that travel with a photo and must go on matching it.
namespace tessera::formats::metadata {

// Empty, with a warning, if it can't be made to match. With `repack`, one that needn't change is
// made as small as it can be without loss.
Bytes carry_gain_map(ByteSpan gain_map, const Changes& changes, bool repack,
                     const Executor& executor, Warnings& warnings);

// An upper estimate of what that needs, its result included.
size_t gain_map_memory(ByteSpan gain_map, const Geometry& geometry, size_t threads);

// Empty, with a warning, if it can't be made to match or would be no smaller than the result.
Bytes carry_thumbnail(ByteSpan thumbnail, const Changes& changes, const Executor& executor,
                      Warnings& warnings);

}  // namespace tessera::formats::metadata
