#pragma once

#include <span>

#include "codec/image/image.h"
#include "codec/study/coding/segments.h"
#include "codec/study/transforms/basis.h"

// Between pixels and quantised 8x8 blocks, for the block and mask codecs. The arithmetic is in
// doubles and exact halves round one way, so the method and the processor don't change a result.
namespace tessera::study {

// No coefficient is larger, since every step is at least 1.
inline constexpr int kLargestCoefficient = 1024;

struct BlockScheme {
  BlockTransform transform;
  double table_scale = 1;     // times the Annex K luminance table
  bool ycbcr = false;         // or else R, G and B
  bool repeat_edges = false;  // or else pad with mid-grey
};

struct QuantizedBlock {
  std::array<int16_t, 64> values;  // row by row
  uint64_t nonzero;                // bit i is set if values[i] isn't 0
};

// The image's block places, left to right and then downwards.
inline Segments block_segments(Size size) {
  return {Size{(size.width + 7) / 8, (size.height + 7) / 8}.pixels(), 1024};
}

// Both take the places from `first` on, with a block for each channel at each place.
void quantize_blocks(ImageView image, const BlockScheme& scheme, size_t first,
                     std::span<QuantizedBlock> blocks);
// Doesn't read `nonzero`.
void restore_blocks(std::span<const QuantizedBlock> blocks, const BlockScheme& scheme, size_t first,
                    Image& image);

// The transform alone.
Matrix8 transform_block(const Matrix8& samples, const BlockTransform& transform);

// What the workers hold for a segment each: its blocks and their codes.
inline size_t block_segment_memory(size_t threads) { return threads << 20; }

}  // namespace tessera::study
