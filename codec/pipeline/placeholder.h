#pragma once

#include "codec/base/executor.h"
#include "codec/formats/picture/picture.h"
#include "tessera/report.h"

namespace tessera {

Placeholder placeholder_of(const formats::Picture& picture, const Executor& executor);

// The most that it needs beside the picture.
size_t placeholder_memory(Size size, SampleFormat format, size_t threads);

}  // namespace tessera
