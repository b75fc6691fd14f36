#pragma once

#include <optional>

#include "codec/jpeg/core/frame.h"
#include "codec/jpeg/libjpeg/session.h"

namespace tessera::jpeg {

// The frame of an uploaded JPEG, if it is one that we could write too.
std::optional<Frame> source_frame(const jpeg_decompress_struct& info);

}  // namespace tessera::jpeg
