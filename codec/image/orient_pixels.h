#pragma once

#include "codec/image/orientation.h"
#include "codec/image/pixels.h"

namespace tessera {

// As for an Image, in the same sample format.
Pixels orient(const Pixels& stored, Orientation orientation, const Executor& executor);

}  // namespace tessera
