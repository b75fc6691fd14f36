#pragma once

#include "codec/image/image.h"
#include "tessera/tessera.h"

namespace tessera {

// The pixels of a file that we wrote, as it is displayed.
struct OpenedFile {
  Image image;
  Bytes icc;
};

Task<OpenedFile> plan_opening(ByteSpan file, const ImageLimits& limits, size_t threads);

// `icc` may be empty.
Decompressed pixel_file(ImageView image, ByteSpan icc, PixelFormat format,
                        const Executor& executor);

// What that needs beside the image.
size_t pixel_file_memory(size_t image_bytes, PixelFormat format);

}  // namespace tessera
