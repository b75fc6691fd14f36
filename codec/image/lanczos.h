#pragma once

#include <vector>

#include "codec/image/resize.h"

namespace tessera {

// How each output pixel along one axis is made from a run of input pixels.
struct AxisFilter {
  struct Window {
    int first = 0;   // input pixel
    int count = 0;   // at least one
    int offset = 0;  // into `weights`
  };

  std::vector<Window> windows;
  std::vector<float> weights;  // each window's add up to one
};

// Maps the part of the axis from `start` for `length`, both shares of `input_size`, to
// `output_size` pixels. A window that would pass the image's edge is cut there.
AxisFilter lanczos_filter(int input_size, double start, double length, int output_size);

struct ResizeFilters {
  AxisFilter across;
  AxisFilter down;
};

// Windows are also cut at the edges of `plan.within`.
ResizeFilters lanczos_filters(Size input, const ResizePlan& plan);

}  // namespace tessera
