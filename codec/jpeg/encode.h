#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

// The bytes don't depend on the number of threads.
Encoded encode(ImageView image, const EncodeSettings& settings, const Executor& executor);

// An upper estimate of what encode needs for a photo beside the image, its result included.
size_t encode_memory(Size size, int channels, const EncodeSettings& settings, size_t threads);

}  // namespace tessera::jpeg
