#pragma once

#include "codec/jpeg/decoder/block_row.h"

namespace tessera::jpeg {

// Dequantises and transforms every block into eight rows of samples, and zeroes the levels. The
// arithmetic is the 13-bit fixed point that libjpeg calls accurate, so the samples are equal.
void inverse_dct(BlockRow& blocks, const QuantTable& steps, uint8_t* samples, size_t stride);

// The same in plain code: the reference for tests, and the path of machines without SIMD.
void plain_inverse_dct(BlockRow& blocks, const QuantTable& steps, uint8_t* samples, size_t stride);

}  // namespace tessera::jpeg
