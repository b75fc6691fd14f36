#pragma once

#include "codec/image/image.h"
#include "tessera/tessera.h"

namespace tessera {

// The pixels of a file that was written with these settings: upright, opaque and at 8 bits.
Image open_result(ByteSpan file, const Settings& settings, const Executor& executor);

// `icc` may be empty.
Decompressed pixel_file(ImageView image, ByteSpan icc, PixelFormat format,
                        const Executor& executor);

// What that needs beside the image.
size_t pixel_file_memory(size_t image_bytes, PixelFormat format);

}  // namespace tessera
