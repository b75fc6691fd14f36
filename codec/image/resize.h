#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"

namespace tessera {

enum class Fit { kInside, kCover, kOutside };

// A part of an image in shares of its width and height, so that it applies alike to a photo, to
// a reduced decode of it and to its gain map.
struct Region {
  double left = 0;
  double top = 0;
  double width = 1;
  double height = 1;

  // `part` is in shares of this region.
  Region to_whole(const Region& part) const {
    return {left + part.left * width, top + part.top * height, part.width * width,
            part.height * height};
  }
  // The reverse.
  Region to_own(const Region& part) const {
    return {(part.left - left) / width, (part.top - top) / height, part.width / width,
            part.height / height};
  }
  bool operator==(const Region&) const = default;
};

// In shares of an image's width and height.
struct Point {
  double x = 0.5;
  double y = 0.5;

  bool operator==(const Point&) const = default;
};

struct ResizePlan {
  Size size;
  Region source;
  Region within = {};  // holds `source`; the filter reads nothing outside it

  bool operator==(const ResizePlan&) const = default;
};

// A bound of zero is no bound. Never enlarges: a bound beyond the image is cut back to it.
ResizePlan plan_resize(Size image, Size bounds, Fit fit);

// The same, with kCover's crop as nearly centred on `focus` as the edges allow.
ResizePlan plan_resize(Size image, Size bounds, Fit fit, Point focus);

// Lanczos-3 on the stored (gamma-encoded) values.
Image resize(ImageView image, const ResizePlan& plan, const Executor& executor);

// The most that resize needs beside its input and its result.
size_t resize_memory(Size image, size_t threads);

}  // namespace tessera
