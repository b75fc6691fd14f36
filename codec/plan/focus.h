#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/picture/picture.h"

namespace tessera {

// The geometry, with its crop slid to hold the tagged faces, or if there are none the most detail.
// `decoded` shows all of `geometry.plan.within`.
formats::Geometry focused(const formats::Geometry& geometry, const formats::Picture& decoded,
                          const Executor& executor);

}  // namespace tessera
