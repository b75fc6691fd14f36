#pragma once

#include <array>
#include <string>
#include <vector>

#include "codec/base/executor.h"
#include "codec/image/block_trace.h"
#include "codec/image/image.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

using tessera::BlockTrace;
using tessera::TracedSymbol;

// The block that holds pixel (x, y), read back from a sequential encoding with these settings.
BlockTrace trace_block(ImageView image, int x, int y, const EncodeSettings& settings,
                       const Executor& executor);

}  // namespace tessera::jpeg
