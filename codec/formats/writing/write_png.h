#pragma once

#include "codec/base/executor.h"
#include "codec/formats/writing/labels.h"
#include "codec/image/pixels.h"
#include "tessera/choices.h"

namespace tessera::formats {

// Keeps every sample exactly. `bytes` has a channel for each byte of a pixel. Strips of rows are
// deflated side by side, and above Effort::kFast a picture of few colours gets a palette.
Bytes write_png(ImageView bytes, SampleFormat format, const Labels& labels, Effort effort,
                const Executor& executor);

// Upper estimates, in bytes, beside the pixels and the labels.
struct PngMemory {
  size_t file = 0;
  size_t peak = 0;  // the file included
};

PngMemory png_memory(Size size, SampleFormat format, size_t threads);

}  // namespace tessera::formats
