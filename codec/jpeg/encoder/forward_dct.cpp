#include "codec/jpeg/encoder/forward_dct.h"

#include "codec/jpeg/core/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/forward_dct.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Float = hn::Vec<Floats>;

// What scaled_dct leaves out: 1 / sqrt(8), then 1 / (4 cos(k pi / 16)).
constexpr std::array<float, 8> kScale = {0.353553391F, 0.254897790F, 0.270598050F, 0.300672443F,
                                         0.353553391F, 0.449988112F, 0.653281482F, 1.281457724F};

// The factorisation of Arai, Agui and Nakajima (1988).
HWY_INLINE void scaled_dct(Float (&v)[8]) {
  const Floats d;
  const Float half_root = hn::Set(d, 0.707106781F);
  const Float sum07 = v[0] + v[7], sum16 = v[1] + v[6], sum25 = v[2] + v[5], sum34 = v[3] + v[4];
  const Float gap07 = v[0] - v[7], gap16 = v[1] - v[6], gap25 = v[2] - v[5], gap34 = v[3] - v[4];

  const Float outer = sum07 + sum34, inner = sum16 + sum25;
  const Float outer_gap = sum07 - sum34, both_gaps = outer_gap + (sum16 - sum25);
  v[0] = outer + inner;
  v[4] = outer - inner;
  v[2] = hn::MulAdd(both_gaps, half_root, outer_gap);
  v[6] = hn::NegMulAdd(both_gaps, half_root, outer_gap);

  const Float low = gap34 + gap25, middle = gap25 + gap16, high = gap16 + gap07;
  const Float cosine = hn::Set(d, 0.923879533F), sine = hn::Set(d, 0.382683432F);
  const Float turned_low = hn::NegMulAdd(high, sine, low * cosine);
  const Float turned_high = hn::MulAdd(low, sine, high * cosine);
  const Float above = hn::MulAdd(middle, half_root, gap07);
  const Float below = hn::NegMulAdd(middle, half_root, gap07);
  v[1] = above + turned_high;
  v[7] = above - turned_high;
  v[5] = below + turned_low;
  v[3] = below - turned_low;
}

void transform_tile(const SampleTile& samples, SpectrumTile& spectrum) {
  const Floats d;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    Float columns[8][8];
    for (int y = 0; y < 8; ++y) {
      Float row[8];
#pragma GCC unroll 8
      for (int x = 0; x < 8; ++x) row[x] = hn::Load(d, samples[8 * y + x] + lane);
      scaled_dct(row);
#pragma GCC unroll 8
      for (int u = 0; u < 8; ++u) columns[u][y] = row[u];
    }
#pragma GCC unroll 8
    for (int u = 0; u < 8; ++u) {
      scaled_dct(columns[u]);
#pragma GCC unroll 8
      for (int v = 0; v < 8; ++v) {
        hn::Store(columns[u][v] * hn::Set(d, kScale[u] * kScale[v]), d,
                  spectrum[kZigzagPosition[8 * v + u]] + lane);
      }
    }
  }
}

// scaled_dct's flow graph run backwards, which is its transpose.
HWY_INLINE void transposed_dct(Float (&v)[8]) {
  const Floats d;
  const Float half_root = hn::Set(d, 0.707106781F);
  const Float outer = v[0] + v[4], inner = v[0] - v[4];
  const Float both_gaps = (v[2] - v[6]) * half_root, outer_gap = v[2] + v[6] + both_gaps;
  const Float sums[4] = {outer + outer_gap, inner + both_gaps, inner - both_gaps,
                         outer - outer_gap};

  const Float above = v[1] + v[7], turned_high = v[1] - v[7];
  const Float below = v[5] + v[3], turned_low = v[5] - v[3];
  const Float cosine = hn::Set(d, 0.923879533F), sine = hn::Set(d, 0.382683432F);
  const Float low = hn::MulAdd(turned_high, sine, turned_low * cosine);
  const Float high = hn::NegMulAdd(turned_low, sine, turned_high * cosine);
  const Float middle = (above - below) * half_root;
  const Float gaps[4] = {above + below + high, middle + high, low + middle, low};
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) {
    v[i] = sums[i] + gaps[i];
    v[7 - i] = sums[i] - gaps[i];
  }
}

template <bool kAsViewed>
void invert_tile(const SpectrumTile& spectrum, SampleTile& samples) {
  const Floats d;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    Float rows[8][8];
    for (int u = 0; u < 8; ++u) {
      Float column[8];
#pragma GCC unroll 8
      for (int v = 0; v < 8; ++v) {
        column[v] = hn::Load(d, spectrum[kZigzagPosition[8 * v + u]] + lane) *
                    hn::Set(d, kScale[u] * kScale[v]);
      }
      transposed_dct(column);
#pragma GCC unroll 8
      for (int y = 0; y < 8; ++y) rows[y][u] = column[y];
    }
    for (int y = 0; y < 8; ++y) {
      transposed_dct(rows[y]);
#pragma GCC unroll 8
      for (int x = 0; x < 8; ++x) {
        Float sample = rows[y][x];
        if (kAsViewed) sample = hn::Clamp(hn::Round(sample), hn::Set(d, -128), hn::Set(d, 127));
        hn::Store(sample, d, samples[8 * y + x] + lane);
      }
    }
  }
}

void restore_tile(const SpectrumTile& spectrum, bool as_viewed, SampleTile& samples) {
  (as_viewed ? invert_tile<true> : invert_tile<false>)(spectrum, samples);
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(transform_tile);
HWY_EXPORT(restore_tile);

void restore_samples(const SpectrumTile& spectrum, SampleTile& samples) {
  HWY_DYNAMIC_DISPATCH(restore_tile)(spectrum, true, samples);
}

void restore_unrounded(const SpectrumTile& spectrum, SampleTile& samples) {
  HWY_DYNAMIC_DISPATCH(restore_tile)(spectrum, false, samples);
}

void forward_dct(const SampleTile& samples, SpectrumTile& spectrum) {
  HWY_DYNAMIC_DISPATCH(transform_tile)(samples, spectrum);
}

}  // namespace tessera::jpeg
#endif
