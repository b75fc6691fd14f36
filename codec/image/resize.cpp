#include "codec/image/resize.h"

#include <algorithm>
#include <cmath>

#include "codec/image/filter_rows.h"
#include "codec/image/lanczos.h"
#include "codec/image/resize_pixels.h"

namespace tessera {
namespace {

// Tasks in a row share most of their input rows, so each is several groups long.
constexpr int kRowsPerTask = 8 * kRowsPerGroup;

int scaled_side(int side, double scale) {
  return std::max(1, static_cast<int>(std::lround(side * scale)));
}

ResizePlan plan_inside(Size image, Size bounds) {
  const double scale = std::min(static_cast<double>(bounds.width) / image.width,
                                static_cast<double>(bounds.height) / image.height);
  return {{scaled_side(image.width, scale), scaled_side(image.height, scale)}, {}};
}

ResizePlan plan_cover(Size image, Size bounds) {
  const double scale_x = static_cast<double>(bounds.width) / image.width;
  const double scale_y = static_cast<double>(bounds.height) / image.height;
  const double scale = std::max(scale_x, scale_y);
  Region source{.width = scale_x / scale, .height = scale_y / scale};
  source.left = (1 - source.width) / 2;
  source.top = (1 - source.height) / 2;
  if (scale == 1) {
    // A plain crop starts on a whole pixel, where the filter changes nothing.
    source.left = std::floor((image.width - bounds.width) / 2.0) / image.width;
    source.top = std::floor((image.height - bounds.height) / 2.0) / image.height;
  }
  return {bounds, source};
}

Image resize_bytes(ImageView image, SampleFormat format, const ResizePlan& plan,
                   const Executor& executor) {
  const Region& source = plan.source;
  const AxisFilter across = lanczos_filter(image.width, source.left, source.width, plan.size.width);
  const AxisFilter down = lanczos_filter(image.height, source.top, source.height, plan.size.height);
  Image resized(plan.size, image.channels);
  const int tasks = (plan.size.height + kRowsPerTask - 1) / kRowsPerTask;
  executor.parallel_for(tasks, [&](size_t task) {
    const int first = static_cast<int>(task) * kRowsPerTask;
    const int end = std::min(first + kRowsPerTask, plan.size.height);
    filter_rows(image, format, across, down, first, end, resized);
  });
  return resized;
}

}  // namespace

ResizePlan plan_resize(Size image, Size bounds, Fit fit) {
  const auto within = [](int bound, int side) { return bound > 0 ? std::min(bound, side) : side; };
  const Size box{within(bounds.width, image.width), within(bounds.height, image.height)};
  const bool crops = fit == Fit::kCover && bounds.width > 0 && bounds.height > 0;
  return crops ? plan_cover(image, box) : plan_inside(image, box);
}

Image resize(ImageView image, const ResizePlan& plan, const Executor& executor) {
  return resize_bytes(image, {image.channels}, plan, executor);
}

Pixels resize(const Pixels& pixels, const ResizePlan& plan, const Executor& executor) {
  return {resize_bytes(pixels.view(), pixels.format(), plan, executor), pixels.format()};
}

size_t resize_memory(Size image, size_t threads) { return resize_memory(image, {}, threads); }

size_t resize_memory(Size image, SampleFormat format, size_t threads) {
  // A filter has about six weights for each input pixel, and one window for each output pixel.
  constexpr size_t kFilterBytes = 8 * sizeof(float) + sizeof(AxisFilter::Window);
  return kFilterBytes * (image.width + image.height) + threads * filter_rows_memory(image, format);
}

}  // namespace tessera
