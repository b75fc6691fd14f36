#include "codec/image/row_resizer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "codec/image/resize_pixels.h"

namespace tessera {
namespace {

// Groups in a row share most of their input rows, so a task has several.
constexpr int kGroupsPerTask = 8;

std::optional<Size> corner_of_plain_crop(Size input, const ResizePlan& plan) {
  const Region& source = plan.source;
  const auto is = [](double pixels, int whole) { return std::abs(pixels - whole) < 1e-6; };
  const Size corner = {static_cast<int>(std::lround(source.left * input.width)),
                       static_cast<int>(std::lround(source.top * input.height))};
  const bool plain = is(source.left * input.width, corner.width) &&
                     is(source.top * input.height, corner.height) &&
                     is(source.width * input.width, plan.size.width) &&
                     is(source.height * input.height, plan.size.height) && corner.width >= 0 &&
                     corner.width + plan.size.width <= input.width && corner.height >= 0 &&
                     corner.height + plan.size.height <= input.height;
  return plain ? std::optional(corner) : std::nullopt;
}

}  // namespace

RowResizer::RowResizer(Size input, SampleFormat format, const ResizePlan& plan)
    : format_(format),
      output_(plan.size, format.pixel_bytes()),
      corner_(corner_of_plain_crop(input, plan)) {
  if (!corner_) filters_ = lanczos_filters(input, plan);
}

void RowResizer::add_rows(ImageView rows, const Executor& executor) {
  const int top = std::exchange(next_row_, next_row_ + rows.height);
  if (corner_) return copy_rows(rows, top);
  if (rows.height > 0) filter(rows, top, executor);
}

void RowResizer::copy_rows(ImageView rows, int top) {
  const auto [left, first] = *corner_;
  for (int y = std::max(top, first); y < std::min(next_row_, first + output_.height()); ++y) {
    std::memcpy(output_.row(y - first), rows.row(y - top) + left * rows.channels,
                output_.row_bytes());
  }
}

void RowResizer::filter(ImageView rows, int top, const Executor& executor) {
  const int height = output_.height();
  const auto& windows = filters_.down.windows;
  std::vector<float*> sums;
  int completed = 0;
  for (int y = first_open_group_ * kRowsPerGroup; y < height && windows[y].first < next_row_;
       y += kRowsPerGroup) {
    const AxisFilter::Window& last = windows[std::min(y + kRowsPerGroup, height) - 1];
    const bool ends = last.first + last.count <= next_row_;
    completed += ends ? 1 : 0;
    if (sums.size() == open_sums_.size()) {
      if (!ends && spare_sums_.empty())
        spare_sums_.emplace_back(group_sums_size(rows.width, format_));
      open_sums_.push_back(ends ? Buffer<float>() : std::move(spare_sums_.back()));
      if (!ends) spare_sums_.pop_back();
    }
    sums.push_back(open_sums_[sums.size()].data());
  }

  // Few groups means a steep reduction, where each alone is much work.
  const int groups = static_cast<int>(sums.size());
  const int each = std::clamp(groups / static_cast<int>(executor.concurrency()), 1, kGroupsPerTask);
  executor.parallel_for((groups + each - 1) / each, [&](size_t task) {
    const int group = static_cast<int>(task) * each;
    const int first = (first_open_group_ + group) * kRowsPerGroup;
    const int end = std::min(first + std::min(each, groups - group) * kRowsPerGroup, height);
    filter_strip({rows, top, &sums[group]}, format_, filters_.across, filters_.down, first, end,
                 output_);
  });

  for (first_open_group_ += completed; completed > 0; --completed) {
    if (open_sums_.front().size() > 0) spare_sums_.push_back(std::move(open_sums_.front()));
    open_sums_.pop_front();
  }
}

size_t row_resizer_memory(Size input, SampleFormat format, size_t threads) {
  constexpr size_t kOpenGroups = 6;  // three can span each edge of a strip
  return resize_memory(input, format, threads) +
         kOpenGroups * sizeof(float) * group_sums_size(input.width, format);
}

Pixels resize_while_reading(Size input, SampleFormat format, const ResizePlan& plan,
                            const RowReader& read, const Executor& executor) {
  const Size strip = {input.width, std::min(input.height, kRowsReadAhead / 2)};
  RowResizer resizer(input, format, plan);
  std::array strips = {Image(strip, format.pixel_bytes()), Image(strip, format.pixel_bytes())};
  // One thread is better off with one strip, which stays in its cache.
  const size_t sides = executor.concurrency() > 1 ? 2 : 1;
  ImageView ready;
  for (int top = 0; top < input.height; top += strip.height) {
    Image& next = strips[top / strip.height % sides];
    const int count = std::min(strip.height, input.height - top);
    if (sides == 1) resizer.add_rows(ready, executor);
    executor.parallel_for(sides, [&](size_t task) {
      task == 0 ? read(next.row(0), count) : resizer.add_rows(ready, executor);
    });
    ready = next.view().rows(0, count);
  }
  resizer.add_rows(ready, executor);
  return resizer.take();
}

}  // namespace tessera
