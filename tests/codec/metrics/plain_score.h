#pragma once

#include "codec/image/image.h"

namespace tessera::testing {

// SSIMULACRA 2 straight from its definition, on whole planes in double precision.
double plain_score(ImageView original, ImageView decoded);

}  // namespace tessera::testing
