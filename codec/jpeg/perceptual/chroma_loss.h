#pragma once

#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::jpeg {

// The log of how much colour detail 4:2:0 would lose that this quality would otherwise keep. It is
// judged on a sample of blocks, with the worst counting most.
float chroma_loss(ImageView image, const Recipe& recipe);

}  // namespace tessera::jpeg
