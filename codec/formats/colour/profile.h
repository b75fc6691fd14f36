#pragma once

#include "codec/base/error.h"
#include "codec/image/image.h"

namespace tessera::formats {

// Leaves `icc` either describing `pixels` or empty. A profile that can't describe them is applied
// to them if that is possible, and dropped if not, with a warning either way.
void reconcile_profile(Bytes& icc, Image& pixels, Warnings& warnings);

// `reason` finishes the sentence "The colour profile was left out because".
Warning profile_dropped(const std::string& reason);

}  // namespace tessera::formats
