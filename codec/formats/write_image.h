#pragma once

#include "codec/base/bytes.h"
#include "codec/base/executor.h"
#include "codec/image/image.h"

namespace tessera::formats {

// `icc` may be empty.
Bytes write_png(ImageView image, ByteSpan icc, const Executor& executor);

// Binary PGM or PPM.
Bytes write_pnm(ImageView image);

}  // namespace tessera::formats
