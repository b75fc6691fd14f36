#pragma once

#include <cstddef>
#include <vector>

#include "codec/base/bytes.h"

// The Multi-Picture Format (CIPA DC-007): an index of the JPEGs that follow the first in a file.
namespace tessera::formats::metadata {

// Where in `file` the index says that the further images start.
std::vector<size_t> mpf_offsets(ByteSpan file);

// The segment for a file of two images. Its size doesn't depend on the arguments.
Bytes mpf_segment(size_t segment_offset, size_t first_bytes, size_t second_bytes);

}  // namespace tessera::formats::metadata
