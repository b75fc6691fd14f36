#pragma once

#include "codec/archive/scans/headers.h"
#include "codec/base/executor.h"

namespace tessera::archive {

// The offsets of the file's first few start-of-image markers.
std::vector<size_t> image_starts(ByteSpan file);

// That survey_file divides such an image into.
size_t most_strips(const Headers& headers);

struct Survey {
  std::vector<CodedImage> images;  // without notes or coefficients
  bool has_main_image = false;     // the first of them starts the file
  bool main_image_is_whole = false;
};

// Finds the JPEGs in a file, whether one is the file itself, sits in a segment or follows the end.
// It reads each as far as it can be modelled, and divides it into strips.
Survey survey_file(ByteSpan file, const ImageLimits& limits, size_t least_strips,
                   const Executor& executor);

}  // namespace tessera::archive
