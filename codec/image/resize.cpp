#include "codec/image/resize.h"

#include <algorithm>
#include <cmath>

#include "codec/image/resize_pixels.h"
#include "codec/image/row_resizer.h"

namespace tessera {
namespace {

ResizePlan plan_scaled(Size image, double scale) {
  const auto scaled = [&](int side) {
    return std::max(1, static_cast<int>(std::lround(side * scale)));
  };
  return {{scaled(image.width), scaled(image.height)}, {}};
}

ResizePlan plan_cover(Size image, Size bounds, Point focus) {
  const double scale_x = static_cast<double>(bounds.width) / image.width;
  const double scale_y = static_cast<double>(bounds.height) / image.height;
  const double scale = std::max(scale_x, scale_y);
  const auto start = [&](double centre, double share, int bound, int side) {
    if (scale != 1) return std::clamp(centre - share / 2, 0.0, 1 - share);
    // A plain crop starts on a whole pixel, where the filter changes nothing.
    return std::floor(std::clamp<double>(centre * side - bound / 2.0, 0, side - bound)) / side;
  };
  Region source{.width = scale_x / scale, .height = scale_y / scale};
  source.left = start(focus.x, source.width, bounds.width, image.width);
  source.top = start(focus.y, source.height, bounds.height, image.height);
  return {bounds, source};
}

Pixels resize_bytes(ImageView image, SampleFormat format, const ResizePlan& plan,
                    const Executor& executor) {
  RowResizer resizer(image.size(), format, plan);
  resizer.add_rows(image, executor);
  return resizer.take();
}

}  // namespace

ResizePlan plan_resize(Size image, Size bounds, Fit fit) {
  return plan_resize(image, bounds, fit, {});
}

ResizePlan plan_resize(Size image, Size bounds, Fit fit, Point focus) {
  const auto within = [](int bound, int side) { return bound > 0 ? std::min(bound, side) : side; };
  const Size box{within(bounds.width, image.width), within(bounds.height, image.height)};
  const bool has_both = bounds.width > 0 && bounds.height > 0;
  if (has_both && fit == Fit::kCover) return plan_cover(image, box, focus);
  const double scale_x = static_cast<double>(box.width) / image.width;
  const double scale_y = static_cast<double>(box.height) / image.height;
  return plan_scaled(image, has_both && fit == Fit::kOutside ? std::max(scale_x, scale_y)
                                                             : std::min(scale_x, scale_y));
}

Image resize(ImageView image, const ResizePlan& plan, const Executor& executor) {
  return resize_bytes(image, {image.channels}, plan, executor).take();
}

Pixels resize(const Pixels& pixels, const ResizePlan& plan, const Executor& executor) {
  return resize_bytes(pixels.view(), pixels.format(), plan, executor);
}

size_t resize_memory(Size image, size_t threads) { return resize_memory(image, {}, threads); }

size_t resize_memory(Size image, SampleFormat format, size_t threads) {
  // A filter has about six weights for each input pixel, and one window for each output pixel.
  constexpr size_t kFilterBytes = 8 * sizeof(float) + sizeof(AxisFilter::Window);
  return kFilterBytes * (image.width + image.height) + threads * filter_rows_memory(image, format);
}

}  // namespace tessera
