#pragma once

#include "codec/image/lanczos.h"
#include "codec/image/pixels.h"

namespace tessera {

// Output rows are made this many at a time.
inline constexpr int kRowsPerGroup = 4;

// Fills the rows of `output` from `first` up to `end` by filtering down and then across.
void filter_rows(ImageView input, const AxisFilter& across, const AxisFilter& down, int first,
                 int end, Image& output);

// Some of an image's rows, for a caller that doesn't hold them all.
struct Strip {
  ImageView rows;
  int top = 0;
  // For each group of the call, where its sums wait from one strip to the next: group_sums_size
  // floats. A group that lies within the strip needs none.
  float* const* sums = nullptr;
};

// Adds the strip to each group from `first` up to `end`, and fills the rows of those that it
// completes. Strips come from the top, and give the same pixels as the whole image does.
// Colour is weighted by alpha. Each image has a channel for each byte of a pixel.
void filter_strip(const Strip& strip, SampleFormat format, const AxisFilter& across,
                  const AxisFilter& down, int first, int end, Image& output);

size_t group_sums_size(int width, SampleFormat format);

// The most scratch memory that one call needs.
size_t filter_rows_memory(Size input, SampleFormat format = {});

}  // namespace tessera
