// Makes the guide of a subsampled component, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_SHRINK_LUMA_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_SHRINK_LUMA_INL_H
#undef TESSERA_ARCHIVE_SHRINK_LUMA_INL_H
#else
#define TESSERA_ARCHIVE_SHRINK_LUMA_INL_H
#endif

#include "codec/archive/model/strip_state.h"
#include "codec/archive/model/surface-inl.h"
#include "codec/archive/scans/mcu_row.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

// The spectrum of two blocks, one above the other, at half their height.
HWY_INLINE Rows halve(const Rows& upper, const Rows& lower) {
  // In 256ths: the share of each low frequency in frequencies 1, 3, 5 and 7.
  constexpr Table<int, 4, 4> kOddShares = {
      {{116, 53, -10, 3}, {-41, 101, 66, -12}, {27, -45, 98, 63}, {-23, 36, -48, 111}}};
  Rows half;
  half.fill(splat(0));
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) {
    const Lanes mirrored = k % 2 == 0 ? lower[k] : splat(0) - lower[k];
    half[2 * k] = shift_right<1>(upper[k] + mirrored);
#pragma GCC unroll 4
    for (int odd = 0; odd < 4; ++odd) {
      half[2 * odd + 1] =
          half[2 * odd + 1] + multiply(upper[k] - mirrored, splat(128 * kOddShares[odd][k]));
    }
  }
  return half;
}

// Builds the surface of a block from its values, row by row.
HWY_INLINE void build_surface(const Rows& values, SurfaceBuilder builder) {
  static constexpr Table<int16_t, 3, 8> kMoving = {
      {{0, -1, 0, -1, 0, -1, 0, -1}, {0, 0, -1, -1, 0, 0, -1, -1}, {0, 0, 0, 0, -1, -1, -1, -1}}};
  Rows spectrum = values;
#pragma GCC unroll 3
  for (int bit = 0; bit < 3; ++bit) {  // lane u moves down u rows, and wraps
    const Rows old = spectrum;
#pragma GCC unroll 8
    for (int row = 0; row < 8; ++row) {
      spectrum[row] =
          old[row] + ((old[(row + 8 - (1 << bit)) % 8] - old[row]) & load(kMoving[bit]));
    }
  }
  for (int diagonal = kDiagonals - 1; diagonal >= 0; --diagonal) {
    builder.add(diagonal, spectrum[diagonal % 8] & load(kLanesOf[diagonal]));
  }
  builder.finish();
}

// Brings the first component to the resolution of the line that was started last.
[[gnu::flatten]] inline void shrink_luma(const StripState& state, McuRow& row, int y,
                                         const Shrinking& job) {
  const Spectrum& steps = state.quantiser(0).by_place;
  const auto values_of = [&](int line, size_t x) HWY_ATTR {
    const Block& block = row.line(0, line)[x];
    Rows values;
    for (int v = 0; v < 8; ++v) values[v] = shift_left<4>(load(&block[8 * v])) * load(steps[v]);
    return values;
  };
  const auto column = [&](size_t x) HWY_ATTR {
    Rows values =
        job.down == 1 ? values_of(y, x) : halve(values_of(2 * y, x), values_of(2 * y + 1, x));
    if (job.across == 2) transpose(values);
    return values;
  };
  for (size_t x = 0; x < job.line.size(); ++x) {
    Rows values = column(job.across * x);
    if (job.across == 2) {
      values = halve(values, column(2 * x + 1));
      transpose(values);
    }
    build_surface(values, {job.above != nullptr ? &job.above[x] : nullptr,
                           x > 0 ? &job.line[x - 1] : nullptr, job.line[x]});
  }
}

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
