#pragma once

#include "codec/base/executor.h"
#include "codec/image/pixels.h"

namespace tessera::formats {

// A copy of pixels with alpha in which each wholly transparent one has the mean colour of the
// visible ones nearest to it. A lossy coder then spends nothing on what can't be seen, and lets
// none of it leak into an edge.
Pixels with_hidden_colours_replaced(const Pixels& pixels, const Executor& executor);

}  // namespace tessera::formats
