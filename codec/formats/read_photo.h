#pragma once

#include "codec/formats/reading/photo.h"

namespace tessera::formats {

// Reads headers only, so it is quick on any input. Throws as read_photo does.
PhotoInfo probe_photo(ByteSpan file, const ImageLimits& limits);

// The size of the pixels that read_photo returns for this ReadOptions::wanted_scale.
Size decoded_size(const PhotoInfo& info, double wanted_scale);

// The format comes from the bytes. Throws kUnsupported, kTooLarge or kUnprocessable.
Photo read_photo(ByteSpan file, const ReadOptions& options, const Executor& executor);

}  // namespace tessera::formats
