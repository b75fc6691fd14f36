// Four output rows are made together. Filtering down converts each input sample to float once for
// all four, and stores their values side by side. One pixel of the group is then twelve adjacent
// floats, so filtering across is whole-vector arithmetic too, with no transposition.

#include "codec/image/filter_rows.h"

#include <algorithm>
#include <array>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/image/filter_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using vectors::HWY_NAMESPACE::nearest_int;

// The rows of a strip that one group reads, with a weight on each for every row of the group.
struct GroupTaps {
  int first_row = 0;  // in the strip
  std::vector<std::array<float, kRowsPerGroup>> weights;
  size_t upper_only = 0;  // the first taps, which the group's last two rows don't read
  size_t lower_only = 0;  // and the last, which its first two don't
  bool resumes = false;   // from sums that the strip before left
  bool ends = true;
  float* sums = nullptr;
};

void gather_taps(const AxisFilter& down, int first, int count, const Strip& strip,
                 GroupTaps& taps) {
  const AxisFilter::Window& last = down.windows[first + count - 1];
  const int top = std::max(strip.top, down.windows[first].first);
  const int bottom = std::min(strip.top + strip.rows.height, last.first + last.count);
  taps.first_row = top - strip.top;
  taps.resumes = top > down.windows[first].first;
  taps.ends = bottom == last.first + last.count;
  taps.weights.assign(bottom - top, {});
  for (int row = 0; row < count; ++row) {
    const AxisFilter::Window& window = down.windows[first + row];
    for (int y = std::max(top, window.first); y < std::min(bottom, window.first + window.count);
         ++y) {
      taps.weights[y - top][row] = down.weights[window.offset + y - window.first];
    }
  }
  const auto reads = [](int row) {
    return [row](const auto& weight) { return weight[row] != 0 || weight[row + 1] != 0; };
  };
  const auto shared = std::ranges::find_if(taps.weights, reads(2));
  taps.upper_only = shared - taps.weights.begin();
  taps.lower_only = std::find_if(taps.weights.rbegin(), std::reverse_iterator(shared), reads(0)) -
                    taps.weights.rbegin();
}

// With two or four channels the last is alpha, by which the others are multiplied.
template <int kChannels, class D, typename Sample>
HWY_INLINE hn::Vec<D> load_weighted(D d, const Sample* samples, size_t at) {
  const hn::Rebind<Sample, D> stored;
  const auto values =
      hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(stored, samples + at)));
  if constexpr (kChannels % 2 == 1) {
    return values;
  } else if constexpr (hn::MaxLanes(D()) == 1) {
    const size_t alpha = at | (kChannels - 1);
    return alpha == at ? values : hn::Mul(values, hn::Set(d, samples[alpha]));
  } else {
#if HWY_TARGET != HWY_SCALAR
    alignas(16) static constexpr float kIsAlpha[4] = {0, kChannels == 2 ? 1 : 0, 0, 1};
    const auto alpha = kChannels == 2 ? hn::DupOdd(values) : hn::Broadcast<3>(values);
    const auto is_alpha = hn::Gt(hn::LoadDup128(d, kIsAlpha), hn::Zero(d));
    return hn::IfThenElse(is_alpha, values, hn::Mul(values, alpha));
#endif
  }
}

// Two vectors of columns, one at `x` and one `gap` further on: eight sums hide the latency.
template <int kChannels, class D, typename Sample>
HWY_INLINE void filter_columns(D d, const Sample* row, size_t x, size_t gap, size_t stride,
                               const GroupTaps& taps, size_t slot, float* HWY_RESTRICT out) {
  auto a0 = hn::Zero(d), a1 = a0, a2 = a0, a3 = a0, b0 = a0, b1 = a0, b2 = a0, b3 = a0;
  const auto kept = [&](size_t index)
                        HWY_ATTR { return taps.sums + (8 * slot + index) * hn::Lanes(d); };
  if (taps.resumes) {
    a0 = hn::Load(d, kept(0)), a1 = hn::Load(d, kept(1)), a2 = hn::Load(d, kept(2));
    a3 = hn::Load(d, kept(3)), b0 = hn::Load(d, kept(4)), b1 = hn::Load(d, kept(5));
    b2 = hn::Load(d, kept(6)), b3 = hn::Load(d, kept(7));
  }
  const std::array<float, kRowsPerGroup>* weight = taps.weights.data();
  const auto add_taps = [&](size_t count, auto upper, auto lower) HWY_ATTR {
    for (const auto* end = weight + count; weight < end; ++weight, row += stride) {
      const auto a = load_weighted<kChannels>(d, row, x);
      const auto b = load_weighted<kChannels>(d, row, x + gap);
      if constexpr (upper) {
        const auto w0 = hn::Set(d, (*weight)[0]), w1 = hn::Set(d, (*weight)[1]);
        a0 = hn::MulAdd(a, w0, a0), b0 = hn::MulAdd(b, w0, b0);
        a1 = hn::MulAdd(a, w1, a1), b1 = hn::MulAdd(b, w1, b1);
      }
      if constexpr (lower) {
        const auto w2 = hn::Set(d, (*weight)[2]), w3 = hn::Set(d, (*weight)[3]);
        a2 = hn::MulAdd(a, w2, a2), b2 = hn::MulAdd(b, w2, b2);
        a3 = hn::MulAdd(a, w3, a3), b3 = hn::MulAdd(b, w3, b3);
      }
      // The hardware can't follow this many rows at once.
      __builtin_prefetch(row + x + 192);
    }
  };
  const size_t shared = taps.weights.size() - taps.upper_only - taps.lower_only;
  add_taps(taps.upper_only, std::true_type(), std::false_type());
  add_taps(shared, std::true_type(), std::true_type());
  add_taps(taps.lower_only, std::false_type(), std::true_type());
  if (taps.ends) {
    hn::StoreInterleaved4(a0, a1, a2, a3, d, out);
    hn::StoreInterleaved4(b0, b1, b2, b3, d, out + gap * kRowsPerGroup);
  } else {
    hn::Store(a0, d, kept(0)), hn::Store(a1, d, kept(1)), hn::Store(a2, d, kept(2));
    hn::Store(a3, d, kept(3)), hn::Store(b0, d, kept(4)), hn::Store(b1, d, kept(5));
    hn::Store(b2, d, kept(6)), hn::Store(b3, d, kept(7));
  }
}

// Makes `count` samples of each row of the group, from the input's sample `begin` on.
template <typename Sample, int kChannels>
void filter_down(ImageView input, size_t begin, size_t count, const GroupTaps& taps, float* out) {
  const hn::ScalableTag<float> d;
  const size_t lanes = hn::Lanes(d);
  const Sample* top = reinterpret_cast<const Sample*>(input.row(taps.first_row)) + begin;
  const size_t stride = input.row_bytes() / sizeof(Sample);
  if (count < 2 * lanes) {
    for (size_t x = 0; x < count; ++x) {
      filter_columns<kChannels>(hn::CappedTag<float, 1>(), top, x, 0, stride, taps, x,
                                out + x * kRowsPerGroup);
    }
    return;
  }
  for (size_t next = 0; next < count; next += 2 * lanes) {
    const size_t x = std::min(next, count - 2 * lanes);  // the last step overlaps the one before
    filter_columns<kChannels>(d, top, x, lanes, stride, taps, next / (2 * lanes),
                              out + x * kRowsPerGroup);
  }
}

template <class D, typename Sample>
HWY_INLINE void store_rounded(hn::Vec<D> values, D, Sample* out) {
  const hn::Rebind<Sample, D> stored;
  hn::StoreU(hn::DemoteTo(stored, nearest_int(values)), stored, out);
}

// Divides one pixel of each row of a group by its alpha. One that can't be seen comes out black.
template <int kChannels, typename Sample>
HWY_INLINE void store_unweighted(const float* sums, Sample* out) {
  constexpr size_t kAlpha = (kChannels - 1) * kRowsPerGroup;
  const hn::CappedTag<float, kRowsPerGroup> d;
  const auto faintest = hn::Set(d, 0.5F);
  for (size_t row = 0; row < kRowsPerGroup; row += hn::Lanes(d)) {
    const auto alpha = hn::LoadU(d, sums + kAlpha + row);
    const auto share = hn::IfThenElseZero(hn::Gt(alpha, faintest),
                                          hn::Div(hn::Set(d, 1.0F), hn::Max(alpha, faintest)));
    for (size_t at = row; at < kAlpha; at += kRowsPerGroup) {
      store_rounded(hn::Mul(hn::LoadU(d, sums + at), share), d, out + at);
    }
    store_rounded(alpha, d, out + kAlpha + row);
  }
}

// Lanes past a pixel's own hold nonsense, which the next pixel overwrites.
template <typename Sample, int kChannels>
void filter_across(const float* HWY_RESTRICT in, const AxisFilter& across,
                   Sample* HWY_RESTRICT out) {
  constexpr size_t kPixel = kChannels * kRowsPerGroup;
  const hn::CappedTag<float, kChannels == 3 ? 16 : kPixel> d;
  constexpr bool kHasAlpha = kChannels % 2 == 0;
  constexpr size_t kLanes = hn::MaxLanes(decltype(d)());
  constexpr size_t kVectors = (kPixel + kLanes - 1) / kLanes;
  std::array<float, 16> sums{};
  const int first_column = across.windows.front().first;
  for (const AxisFilter::Window& window : across.windows) {
    const float* weight = &across.weights[window.offset];
    const float* pixel = in + (window.first - first_column) * kPixel;
    // All of a pixel's vectors go at once, in two sums each, to hide the latency.
    hn::Vec<decltype(d)> even[kVectors], odd[kVectors];
    const auto add_tap = [&](auto& to) HWY_ATTR {
      const auto scale = hn::Set(d, *weight++);
#pragma GCC unroll 16
      for (size_t v = 0; v < kVectors; ++v)
        to[v] = hn::MulAdd(hn::LoadU(d, pixel + v * kLanes), scale, to[v]);
      pixel += kPixel;
    };
#pragma GCC unroll 16
    for (size_t v = 0; v < kVectors; ++v) even[v] = odd[v] = hn::Zero(d);
    for (int pairs = window.count / 2; pairs > 0; --pairs) add_tap(even), add_tap(odd);
    if (window.count % 2 == 1) add_tap(even);
#pragma GCC unroll 16
    for (size_t v = 0; v < kVectors; ++v) {
      if constexpr (kHasAlpha) {
        hn::StoreU(hn::Add(even[v], odd[v]), d, &sums[v * kLanes]);
      } else {
        store_rounded(hn::Add(even[v], odd[v]), d, out + v * kLanes);
      }
    }
    if constexpr (kHasAlpha) store_unweighted<kChannels>(sums.data(), out);
    out += kPixel;
  }
}

// Separates a group's side-by-side samples into rows `stride` apart, writing whole vectors.
template <typename Sample>
void separate_rows(const Sample* group, size_t samples, size_t stride, Sample* rows) {
  const hn::CappedTag<Sample, 64> d;
  for (size_t x = 0; x < samples; x += hn::Lanes(d)) {
    auto r0 = hn::Zero(d), r1 = r0, r2 = r0, r3 = r0;
    hn::LoadInterleaved4(d, group + x * kRowsPerGroup, r0, r1, r2, r3);
    hn::StoreU(r0, d, rows + x);
    hn::StoreU(r1, d, rows + stride + x);
    hn::StoreU(r2, d, rows + 2 * stride + x);
    hn::StoreU(r3, d, rows + 3 * stride + x);
  }
}

template <typename Sample, int kChannels>
void filter_groups(const Strip& strip, const AxisFilter& across, const AxisFilter& down, int first,
                   int end, Image& output) {
  const AxisFilter::Window& last = across.windows.back();
  const size_t begin = across.windows.front().first * kChannels;
  const size_t count = (last.first + last.count) * kChannels - begin;
  const size_t samples = output.row_bytes() / sizeof(Sample);
  const size_t stride = samples + 64;
  Buffer<float> columns(count * kRowsPerGroup);
  std::fill_n(columns.data() + columns.size(), 16, 0.0F);  // read as spare lanes
  Buffer<Sample> group(stride * kRowsPerGroup);
  Buffer<Sample> rows(stride * kRowsPerGroup);
  GroupTaps taps;
  for (int y = first; y < end; y += kRowsPerGroup) {
    const int height = std::min(kRowsPerGroup, end - y);
    gather_taps(down, y, height, strip, taps);
    if (strip.sums != nullptr) taps.sums = strip.sums[(y - first) / kRowsPerGroup];
    filter_down<Sample, kChannels>(strip.rows, begin, count, taps, columns.data());
    if (!taps.ends) continue;
    filter_across<Sample, kChannels>(columns.data(), across, group.data());
    separate_rows(group.data(), samples, stride, rows.data());
    for (int row = 0; row < height; ++row) {
      std::memcpy(output.row(y + row), &rows[row * stride], output.row_bytes());
    }
  }
}

template <typename Sample>
constexpr std::array kFilters = {filter_groups<Sample, 1>, filter_groups<Sample, 2>,
                                 filter_groups<Sample, 3>, filter_groups<Sample, 4>};

}  // namespace

void filter_strip(const Strip& strip, SampleFormat format, const AxisFilter& across,
                  const AxisFilter& down, int first, int end, Image& output) {
  const auto& filters = format.wide() ? kFilters<uint16_t> : kFilters<uint8_t>;
  filters[format.channels() - 1](strip, across, down, first, end, output);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera {

HWY_EXPORT(filter_strip);

void filter_rows(ImageView input, const AxisFilter& across, const AxisFilter& down, int first,
                 int end, Image& output) {
  filter_strip({input}, {input.channels}, across, down, first, end, output);
}

void filter_strip(const Strip& strip, SampleFormat format, const AxisFilter& across,
                  const AxisFilter& down, int first, int end, Image& output) {
  HWY_DYNAMIC_DISPATCH(filter_strip)(strip, format, across, down, first, end, output);
}

size_t group_sums_size(int width, SampleFormat format) {
  // The slack holds the last vectors, and the twofold sums of a row too short for any.
  return kRowsPerGroup * (static_cast<size_t>(width) * format.channels() + kBufferSlack);
}

size_t filter_rows_memory(Size input, SampleFormat format) {
  const size_t row_samples =
      static_cast<size_t>(std::max(format.channels(), 3)) * input.width + kBufferSlack;
  return kRowsPerGroup *
         (row_samples * (sizeof(float) + (format.wide() ? 4 : 2)) + input.height * sizeof(float));
}

}  // namespace tessera
#endif
