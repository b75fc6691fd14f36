#pragma once

#include "codec/base/error.h"
#include "codec/image/pixels.h"

namespace tessera::formats {

// Leaves `icc` either describing `pixels` or empty. A profile that can't describe them is applied
// to them if that is possible, and dropped if not, with a warning either way.
void reconcile_profile(Bytes& icc, Pixels& pixels, Warnings& warnings);

}  // namespace tessera::formats
