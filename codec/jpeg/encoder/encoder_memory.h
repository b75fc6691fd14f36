#pragma once

#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {

// A photo full of fine detail and noise comes to about half of this.
size_t most_stream_bytes(const Frame& frame, int quality);

// What the encoder needs beside the image, for a stream of at most `stream_bytes`.
size_t encoder_memory(const Frame& frame, const EncodeSettings& settings, size_t stream_bytes,
                      size_t threads);

}  // namespace tessera::jpeg
