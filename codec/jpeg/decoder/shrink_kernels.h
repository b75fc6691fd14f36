#pragma once

#include <span>

#include "codec/jpeg/decoder/block_row.h"

// A row of sums is one output row, filtered down but still a spectrum across. It has two halves,
// each `half` long: the four lower frequencies of every block, and then the four higher ones.
namespace tessera::jpeg {

inline constexpr int kDownWeightBits = 15;

// What a row of blocks adds to one row of sums: a weight for each vertical frequency.
struct DownTap {
  std::array<int16_t, 8> weights;
  int32_t* sums;
};

// Zeroes the levels. The sums are aligned, and `half` is a multiple of 16.
void add_block_row(BlockRow& blocks, const QuantTable& steps, std::span<const DownTap> taps,
                   size_t half);

// Each output pixel has `span` weights for the lower half and then `span` for the higher, which
// apply from its entry of `starts` on. `span` is a multiple of 16.
struct AcrossFilter {
  size_t span = 0;
  std::vector<size_t> starts;
  std::vector<float> weights;
};

inline constexpr size_t kRowsTogether = 4;  // rows that share one reading of the weights

// The floats from one row of samples to the next.
inline size_t samples_stride(const AcrossFilter& filter) { return filter.starts.size() + 16; }
inline size_t scratch_floats(size_t half, const AcrossFilter& filter) {
  return kRowsTogether * (2 * half + samples_stride(filter));
}

// Makes a row of samples, centred on zero, from each of up to kRowsTogether rows of sums, and
// zeroes those. `samples` has room for kRowsTogether rows. `scratch` is aligned, and starts as
// zeros.
void finish_rows(std::span<int32_t* const> sums, size_t half, const AcrossFilter& filter,
                 float* scratch, float* samples);

// From those samples. Each input may be read 16 floats past its end.
void samples_to_rgb(const float* luma, const float* cb, const float* cr, size_t width,
                    uint8_t* rgb);

// The same in plain code: the reference for tests, and the path of machines without SIMD.
void plain_add_block_row(BlockRow& blocks, const QuantTable& steps, std::span<const DownTap> taps,
                         size_t half);

}  // namespace tessera::jpeg
