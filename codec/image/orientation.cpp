#include "codec/image/orientation.h"

#include <algorithm>
#include <cstring>

#include "codec/image/moves.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/image/orientation.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Where the stored pixel for each upright one is.
struct Walk {
  const uint8_t* origin;
  ptrdiff_t step_x;
  ptrdiff_t step_y;

  const uint8_t* at(int x, int y) const { return origin + (x * step_x + y * step_y); }
};

Walk walk_for(ImageView stored, Orientation orientation) {
  const Moves moves(orientation);
  const auto row = static_cast<ptrdiff_t>(stored.row_bytes());
  Walk walk{stored.row(moves.mirrors_y ? stored.height - 1 : 0) +
                (moves.mirrors_x ? row - stored.channels : 0),
            moves.mirrors_x ? -stored.channels : stored.channels, moves.mirrors_y ? -row : row};
  if (moves.swaps) std::swap(walk.step_x, walk.step_y);
  return walk;
}

void copy_pixels(const Walk walk, int left, int right, int y, Image& upright) {
  uint8_t* out = upright.row(y);
  if (upright.channels() == 1) {
    for (int x = left; x < right; ++x) out[x] = *walk.at(x, y);
  } else {
    for (int x = left; x < right; ++x) std::memcpy(out + 3 * x, walk.at(x, y), 3);
  }
}

// The vector kernels move 16 bytes to place 12 or 15. They keep this many pixels away from the
// sides, so that the excess is read within the image and written where the next step overwrites it.
constexpr int kMargin = 2;

#if HWY_TARGET != HWY_SCALAR
constexpr bool kHasVectors = true;

void mirror_five(const uint8_t* last_pixel, uint8_t* out) {
  alignas(16) static constexpr uint8_t kOrder[16] = {12, 13, 14, 9, 10, 11, 6, 7,
                                                     8,  3,  4,  5, 0,  1,  2, 0};
  const hn::Full128<uint8_t> d;
  hn::StoreU(hn::TableLookupBytes(hn::LoadU(d, last_pixel - 12), hn::Load(d, kOrder)), d, out);
}

// Four RGB pixels from each of four rows become four rows of four.
HWY_INLINE void transpose_block(const uint8_t* in, ptrdiff_t in_stride, uint8_t* out,
                                ptrdiff_t out_stride) {
  alignas(16) static constexpr uint8_t kWiden[16] = {0, 1, 2, 0, 3, 4,  5,  0,
                                                     6, 7, 8, 0, 9, 10, 11, 0};
  alignas(16) static constexpr uint8_t kNarrow[16] = {0,  1,  2,  4,  5, 6, 8, 9,
                                                      10, 12, 13, 14, 0, 0, 0, 0};
  const hn::Full128<uint8_t> d8;
  const hn::Full128<uint32_t> d32;
  const auto load = [&](int row) HWY_ATTR {
    const auto packed = hn::LoadU(d8, in + row * in_stride);
    return hn::BitCast(d32, hn::TableLookupBytes(packed, hn::Load(d8, kWiden)));
  };
  const auto store = [&](int row, auto pixels) HWY_ATTR {
    const auto packed = hn::TableLookupBytes(hn::BitCast(d8, pixels), hn::Load(d8, kNarrow));
    hn::StoreU(packed, d8, out + row * out_stride);
  };
  const auto a = load(0), b = load(1), c = load(2), d = load(3);
  const auto ac_low = hn::InterleaveLower(d32, a, c), ac_high = hn::InterleaveUpper(d32, a, c);
  const auto bd_low = hn::InterleaveLower(d32, b, d), bd_high = hn::InterleaveUpper(d32, b, d);
  store(0, hn::InterleaveLower(d32, ac_low, bd_low));
  store(1, hn::InterleaveUpper(d32, ac_low, bd_low));
  store(2, hn::InterleaveLower(d32, ac_high, bd_high));
  store(3, hn::InterleaveUpper(d32, ac_high, bd_high));
}
#else
constexpr bool kHasVectors = false;
void mirror_five(const uint8_t*, uint8_t*) {}
void transpose_block(const uint8_t*, ptrdiff_t, uint8_t*, ptrdiff_t) {}
#endif

void copy_row(const Walk walk, int y, Image& upright) {
  uint8_t* out = upright.row(y);
  if (walk.step_x > 0) {
    std::memcpy(out, walk.at(0, y), upright.row_bytes());
    return;
  }
  int x = std::min(kMargin, upright.width());
  copy_pixels(walk, 0, x, y, upright);
  if (kHasVectors && upright.channels() == 3) {
    for (const int last = upright.width() - kMargin - 5; x <= last; x += 5) {
      mirror_five(walk.at(x, y), out + 3 * x);
    }
  }
  copy_pixels(walk, x, upright.width(), y, upright);
}

// Columns `left` to `right`, a multiple of four apart, of the four rows from `y`.
void transpose_rows(const Walk walk, int left, int right, int y, Image& upright) {
  const auto stride = static_cast<ptrdiff_t>(upright.row_bytes());
  const int lowest = walk.step_y > 0 ? y : y + 3;  // the row whose stored pixel comes first
  uint8_t* out = upright.row(lowest);
  for (int x = left; x < right; x += 4) {
    __builtin_prefetch(walk.at(x, lowest) + 16 * walk.step_x);
    transpose_block(walk.at(x, lowest), walk.step_x, out + 3 * x,
                    walk.step_y > 0 ? stride : -stride);
  }
}

// Goes along the band in tiles, whose stored rows stay in the first-level cache.
void transpose_band(const Walk walk, int top, int bottom, Image& upright) {
  constexpr int kTile = 16;
  const int width = upright.width();
  for (int left = 0, right = 0; left < width; left = right) {
    right = std::min(left + (left == 0 ? kMargin : kTile), width);
    int y = top;
    if (kHasVectors && upright.channels() == 3 && left > 0 && right + kMargin <= width) {
      for (; y + 4 <= bottom; y += 4) transpose_rows(walk, left, right, y, upright);
    }
    for (; y < bottom; ++y) copy_pixels(walk, left, right, y, upright);
  }
}

}  // namespace

void orient_band(ImageView stored, Orientation orientation, int top, int bottom, Image& upright) {
  const Walk walk = walk_for(stored, orientation);
  if (swaps_axes(orientation)) return transpose_band(walk, top, bottom, upright);
  for (int y = top; y < bottom; ++y) copy_row(walk, y, upright);
}

}  // namespace tessera::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera {

HWY_EXPORT(orient_band);

Image orient(ImageView stored, Orientation orientation, const Executor& executor) {
  constexpr int kBandRows = 128;
  Image upright(oriented_size(stored.size(), orientation), stored.channels);
  executor.parallel_for((upright.height() + kBandRows - 1) / kBandRows, [&](size_t band) {
    const int top = static_cast<int>(band) * kBandRows;
    const int bottom = std::min(top + kBandRows, upright.height());
    HWY_DYNAMIC_DISPATCH(orient_band)(stored, orientation, top, bottom, upright);
  });
  return upright;
}

}  // namespace tessera
#endif
