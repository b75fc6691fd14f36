#pragma once

#include "codec/base/error.h"
#include "codec/image/pixels.h"

namespace tessera::formats {

// Leaves `icc` either describing `pixels` or empty. A profile that can't describe them is applied
// to them if that is possible, and dropped if not, with a warning either way.
void reconcile_profile(Bytes& icc, Pixels& pixels, Warnings& warnings);

// For a format that stores grey as RGB: a profile under which each grey shows as it does under
// `grey_icc`. Empty, with a warning, if that can't be read.
Bytes rgb_profile_like(ByteSpan grey_icc, Warnings& warnings);

}  // namespace tessera::formats
