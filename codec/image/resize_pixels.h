#pragma once

#include "codec/image/pixels.h"
#include "codec/image/resize.h"

namespace tessera {

// As for an Image, in the same sample format. Colour is weighted by alpha, so that what can't be
// seen leaves no fringe on what can.
Pixels resize(const Pixels& pixels, const ResizePlan& plan, const Executor& executor);

// The most that it needs beside its input and its result.
size_t resize_memory(Size image, SampleFormat format, size_t threads);

}  // namespace tessera
