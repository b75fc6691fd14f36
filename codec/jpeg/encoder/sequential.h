#pragma once

#include "codec/base/executor.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// A whole baseline file. Each strip is a restart interval, so strips are coded in parallel.
Bytes write_sequential(const Frame& frame, const LevelSource& levels, Huffman huffman,
                       const Executor& executor);

// The most memory that tokens take while they wait for optimised tables.
size_t held_token_bytes(const Frame& frame);

}  // namespace tessera::jpeg
