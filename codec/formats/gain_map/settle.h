#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/picture/picture.h"

// What becomes of a picture's gain map in one result.
namespace tessera::formats::gain_map {

// Makes the decoded map match a picture that has been reshaped by `geometry`. PQ or HLG pixels that
// the conversion can't keep become the standard-range picture that the map gives, and a map that
// it can't keep is listed as uncarried.
void settle(Picture& picture, const Geometry& geometry, const Conversion& conversion,
            const Executor& executor);

// The most that it needs, the map that it leaves included.
size_t settle_memory(const PhotoInfo& info, const Geometry& geometry);

// For a picture whose colours are about to be converted: the gains stay those of its present
// primaries.
void keep_primaries(Metadata& metadata);

// Leaves no trace of a gain map, so that its loss draws no warning.
void forget(Metadata& metadata);

// The same, and takes back the warning that the pixels were fitted into standard range.
void forget_hdr(Picture& picture);

}  // namespace tessera::formats::gain_map
