#pragma once

#include <optional>

#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/image/limits.h"

namespace tessera::formats {

// The quick way for a grey or YCbCr JPEG with nothing odd about it: our own decoder, with each side
// divided by 1, 2, 4 or 8 and rounded up. Absent for any other file, which libjpeg-turbo judges.
std::optional<Image> decode_intact_jpeg(ByteSpan file, int divisor, const ImageLimits& limits,
                                        const Executor& executor);

}  // namespace tessera::formats
