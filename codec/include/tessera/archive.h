#pragma once

#include "tessera/tessera.h"

// The way back from `codec = "archive"`, which packs a JPEG so that its very bytes can be restored.
// decompress() and plan_decompress() restore an archive too, whatever PixelFormat they are given.
namespace tessera {

// Whether a file claims to be an archive. Its first five bytes are enough.
bool is_archive(ByteSpan file);

// The original file, whose length and SHA-256 have been checked. Throws kUnprocessable for an
// archive that is damaged, cut off or too new, and kUnsupported for any other kind of file.
Bytes restore_archive(ByteSpan archive, const ImageLimits& limits = {},
                      const Executor& executor = {});

// Restores it in memory, and throws as restore_archive does.
void verify_archive(ByteSpan archive, const ImageLimits& limits = {},
                    const Executor& executor = {});

}  // namespace tessera
