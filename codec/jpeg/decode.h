#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/image/limits.h"

namespace tessera::jpeg {

// Our own decoder: 8-bit Huffman-coded grey or YCbCr, sequential or progressive, which covers
// every stream that we write. Its samples equal libjpeg-turbo's. Beside the image it needs a few
// rows and a copy of the stream. Throws kUnsupported, kTooLarge or kUnprocessable.
Image decode(ByteSpan stream, const ImageLimits& limits, const Executor& executor);

}  // namespace tessera::jpeg
