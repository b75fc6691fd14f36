#pragma once

#include "codec/base/executor.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// A whole baseline file. Each strip is a restart interval, so strips are coded in parallel.
// Tokens that wait for optimised tables may take `token_bytes`. Any others are made twice.
Bytes write_sequential(const Frame& frame, const LevelSource& levels, Huffman huffman,
                       size_t token_bytes, const Executor& executor);

// Room for all the tokens of a detailed photo.
size_t held_token_bytes(const Frame& frame, double quality);

}  // namespace tessera::jpeg
