#pragma once

#include "codec/base/error.h"
#include "codec/image/image.h"

namespace tessera::formats {

// As in reconcile.h, for an Image.
void reconcile_profile(Bytes& icc, Image& pixels, Warnings& warnings);

// `reason` finishes the sentence "The colour profile was left out because".
Warning profile_dropped(const std::string& reason);

}  // namespace tessera::formats
