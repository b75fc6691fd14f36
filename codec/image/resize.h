#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"

namespace tessera {

enum class Fit { kInside, kCover };

// A part of an image in shares of its width and height, so that it applies alike to a photo, to
// a reduced decode of it and to its gain map.
struct Region {
  double left = 0;
  double top = 0;
  double width = 1;
  double height = 1;
};

struct ResizePlan {
  Size size;
  Region source;  // centred
};

// A bound of zero is no bound. Never enlarges: a bound beyond the image is cut back to it.
ResizePlan plan_resize(Size image, Size bounds, Fit fit);

// Lanczos-3 on the stored (gamma-encoded) values.
Image resize(ImageView image, const ResizePlan& plan, const Executor& executor);

// The most that resize needs beside its input and its result.
size_t resize_memory(Size image, size_t threads);

}  // namespace tessera
