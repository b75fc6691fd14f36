#pragma once

#include "codec/image/lanczos.h"
#include "codec/image/pixels.h"

namespace tessera {

// Output rows are made this many at a time.
inline constexpr int kRowsPerGroup = 4;

// Fills the rows of `output` from `first` up to `end` by filtering down and then across.
void filter_rows(ImageView input, const AxisFilter& across, const AxisFilter& down, int first,
                 int end, Image& output);

// The same in any format, with colour weighted by alpha. Each image has a channel for each byte of
// a pixel.
void filter_rows(ImageView input, SampleFormat format, const AxisFilter& across,
                 const AxisFilter& down, int first, int end, Image& output);

// The most scratch memory that one call needs.
size_t filter_rows_memory(Size input, SampleFormat format = {});

}  // namespace tessera
