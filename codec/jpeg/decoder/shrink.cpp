#include "codec/jpeg/decoder/shrink.h"

#include <cmath>
#include <numbers>

#include "codec/image/lanczos.h"
#include "codec/jpeg/decoder/scan_reader.h"
#include "codec/jpeg/decoder/shrink_kernels.h"

namespace tessera::jpeg {
namespace {

using Spectrum = std::array<float, 8>;

// For each of a block's samples, what each frequency adds to it (T.81 A.3.3).
const std::array<Spectrum, 8>& cosines() {
  static const auto table = [] {
    std::array<Spectrum, 8> made{};
    for (int x = 0; x < 8; ++x) {
      for (int u = 0; u < 8; ++u) {
        made[x][u] = static_cast<float>(std::cos((2 * x + 1) * u * std::numbers::pi / 16) /
                                        (u == 0 ? std::sqrt(8.0) : 2));
      }
    }
    return made;
  }();
  return table;
}

// How one output pixel is made, along one axis, from the coefficients of a run of blocks.
struct BlockWindow {
  int first = 0;
  std::vector<Spectrum> weights;

  int end() const { return first + static_cast<int>(weights.size()); }
};

// The component has `samples` along the axis, each for `step` pixels. A step of two is upsampled
// with the triangle filter, as in a full decode.
std::vector<BlockWindow> block_windows(const AxisFilter& filter, int step, int samples) {
  const std::array<Spectrum, 8>& basis = cosines();
  const auto far = [&](int pixel) {
    return step == 2 ? std::clamp(pixel / 2 + pixel % 2 * 2 - 1, 0, samples - 1) : pixel / step;
  };
  const int reach = step == 2 ? 1 : 0;
  std::vector<BlockWindow> windows;
  windows.reserve(filter.windows.size());
  std::vector<float> of_samples;
  for (const auto& [first, count, offset] : filter.windows) {
    const int first_block = std::max(first / step - reach, 0) / 8;
    const int blocks =
        std::min((first + count - 1) / step + reach, samples - 1) / 8 + 1 - first_block;
    of_samples.assign(8 * blocks, 0);
    if (step == 1) std::copy_n(&filter.weights[offset], count, &of_samples[first % 8]);
    for (int i = 0; step > 1 && i < count; ++i) {
      of_samples[(first + i) / step - 8 * first_block] += 0.75F * filter.weights[offset + i];
      of_samples[far(first + i) - 8 * first_block] += 0.25F * filter.weights[offset + i];
    }
    BlockWindow& window =
        windows.emplace_back(BlockWindow{first_block, std::vector<Spectrum>(blocks)});
    for (int block = 0; block < blocks; ++block) {
      Spectrum sum{};
      for (int x = 0; x < 8; ++x) {
        for (int u = 0; u < 8; ++u) sum[u] += of_samples[8 * block + x] * basis[x][u];
      }
      window.weights[block] = sum;
    }
  }
  return windows;
}

AcrossFilter across_filter(const std::vector<BlockWindow>& windows) {
  AcrossFilter filter;
  for (const BlockWindow& window : windows)
    filter.span = std::max(filter.span, (window.weights.size() + 3) / 4 * 16);
  filter.weights.resize(2 * filter.span * windows.size());
  for (const BlockWindow& window : windows) {
    float* weights = &filter.weights[2 * filter.span * filter.starts.size()];
    filter.starts.push_back(size_t{4} * window.first);
    for (const Spectrum& block : window.weights) {
      for (int u = 0; u < 8; ++u)
        weights[u / 4 * filter.span + u % 4] = block[u] / (1 << kDownWeightBits);
      weights += 4;
    }
  }
  return filter;
}

// One component, from rows of blocks to rows of the result.
class PlaneShrinker {
 public:
  PlaneShrinker(const Frame& frame, int index, const ResizeFilters& filters)
      : steps_(frame.components[index].steps),
        down_(block_windows(filters.down, frame.mcu_size.height / 8 / frame.components[index].down,
                            frame.samples(index).height)),
        across_(across_filter(
            block_windows(filters.across, frame.mcu_size.width / 8 / frame.components[index].across,
                          frame.samples(index).width))),
        half_(size_t{16} * divide_up(frame.mcus.width * frame.components[index].across, 4) +
              across_.span),
        scratch_(scratch_floats(half_, across_)),
        samples_(kRowsTogether * samples_stride(across_)) {
    std::ranges::fill(scratch_.span(), 0.0F);
  }

  // Zeroes the levels.
  void add(BlockRow& blocks) {
    const int block_row = block_rows_++;
    while (finished_ + open_.size() < down_.size() &&
           down_[finished_ + open_.size()].first <= block_row)
      open_.push_back({take_sums()});
    taps_.clear();
    for (size_t i = 0; i < open_.size(); ++i) {
      const BlockWindow& window = down_[finished_ + i];
      if (block_row < window.end())
        taps_.push_back(open_[i].tap(window.weights[block_row - window.first]));
    }
    add_block_row(blocks, steps_, taps_, half_);
  }

  // Whether the next rows can be finished. The last few come together, however few they are.
  bool has_rows() const {
    return finished_ < down_.size() && down_[finished_ + next_rows() - 1].end() <= block_rows_;
  }

  // Returns how many there were.
  size_t finish_next_rows() {
    const size_t count = next_rows();
    std::array<int32_t*, kRowsTogether> sums{};
    for (size_t i = 0; i < count; ++i) {
      sums[i] = spare_.emplace_back(std::move(open_[i].sums)).data();
    }
    finish_rows(std::span(sums).first(count), half_, across_, scratch_.data(), samples_.data());
    open_.erase(open_.begin(), open_.begin() + static_cast<ptrdiff_t>(count));
    finished_ += count;
    return count;
  }

  // One of the rows that were finished last.
  const float* row(size_t index) const { return &samples_[index * samples_stride(across_)]; }

 private:
  struct OpenRow {
    Buffer<int32_t> sums;
    Spectrum owed{};  // rounding is carried on, or many small weights would shift the brightness

    DownTap tap(const Spectrum& weights) {
      DownTap made = {{}, sums.data()};
      for (int v = 0; v < 8; ++v) {
        owed[v] += weights[v] * (1 << kDownWeightBits);
        made.weights[v] = static_cast<int16_t>(owed[v] + std::copysign(0.5F, owed[v]));
        owed[v] -= made.weights[v];
      }
      return made;
    }
  };

  size_t next_rows() const { return std::min(kRowsTogether, down_.size() - finished_); }

  Buffer<int32_t> take_sums() {
    if (spare_.empty()) std::ranges::fill(spare_.emplace_back(2 * half_).span(), 0);
    Buffer<int32_t> sums = std::move(spare_.back());
    spare_.pop_back();
    return sums;
  }

  const QuantTable& steps_;
  std::vector<BlockWindow> down_;
  AcrossFilter across_;
  size_t half_;
  Buffer<float> scratch_;
  std::vector<float> samples_;
  std::vector<OpenRow> open_;
  std::vector<Buffer<int32_t>> spare_;
  std::vector<DownTap> taps_;
  size_t finished_ = 0;
  int block_rows_ = 0;
};

// From rows of MCUs to the result.
class Shrinker {
 public:
  Shrinker(const Frame& frame, const ResizePlan& plan) : image_(plan.size, frame.channels()) {
    const ResizeFilters filters = lanczos_filters(frame.size, plan);
    planes_.reserve(frame.channels());
    for (int c = 0; c < frame.channels(); ++c) planes_.emplace_back(frame, c, filters);
  }

  // Zeroes the levels.
  void add(McuRow& row) {
    for (size_t c = 0; c < planes_.size(); ++c) {
      for (BlockRow& blocks : row[c]) planes_[c].add(blocks);
    }
    while (std::ranges::all_of(planes_, &PlaneShrinker::has_rows)) {
      size_t rows = 0;
      for (PlaneShrinker& plane : planes_) rows = plane.finish_next_rows();
      for (size_t i = 0; i < rows; ++i) store_row(i, image_.row(rows_stored_++));
    }
  }

  Image take() { return std::move(image_); }

 private:
  void store_row(size_t index, uint8_t* out) const {
    const float* luma = planes_[0].row(index);
    if (planes_.size() == 3) {
      return samples_to_rgb(luma, planes_[1].row(index), planes_[2].row(index), image_.width(),
                            out);
    }
    std::transform(luma, luma + image_.width(), out, [](float sample) {
      return static_cast<uint8_t>(std::clamp(sample + 128.5F, 0.0F, 255.0F));
    });
  }

  Image image_;
  std::vector<PlaneShrinker> planes_;
  int rows_stored_ = 0;
};

// One thread reads the next few rows while another filters those before them.
void read_beside_filtering(const Frame& frame, LevelReader& levels, Shrinker& shrinker,
                           const Executor& executor) {
  constexpr int kBatchRows = 3;
  std::array<McuRow, kBatchRows> filling, filled;
  for (McuRow& row : filling) row = blank_mcu_row(frame);
  for (McuRow& row : filled) row = blank_mcu_row(frame);
  for (int unread = frame.mcus.height, ready = 0; unread + ready > 0;) {
    const int count = std::min(kBatchRows, unread);
    executor.parallel_for(2, [&](size_t task) {
      for (int i = 0; task == 0 && i < count; ++i) filling[i].swap(levels.next_row());
      for (int i = 0; task == 1 && i < ready; ++i) shrinker.add(filled[i]);
    });
    filling.swap(filled);
    ready = count;
    unread -= count;
  }
}

}  // namespace

bool is_steep(Size image, const ResizePlan& plan) {
  constexpr double kLeastRatio = 2;
  return plan.source.width * image.width >= kLeastRatio * plan.size.width &&
         plan.source.height * image.height >= kLeastRatio * plan.size.height;
}

Image shrink(const ParsedStream& stream, const ResizePlan& plan, const Executor& executor) {
  Shrinker shrinker(stream.frame, plan);
  LevelReader levels(stream);
  if (executor.concurrency() > 1) {
    read_beside_filtering(stream.frame, levels, shrinker, executor);
  } else {
    for (int mcu_row = 0; mcu_row < stream.frame.mcus.height; ++mcu_row) {
      executor.throw_if_stopped();
      shrinker.add(levels.next_row());
    }
  }
  return shrinker.take();
}

}  // namespace tessera::jpeg
