#include "codec/jpeg/encoder/lightness.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/lightness.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

// A viewer's triangle filter, for output `index` of 16. The next MCU isn't at hand, so at an edge
// half of the slope is taken to go on.
struct Taps {
  constexpr explicit Taps(int index)
      : near(index / 2),
        far(index == 0    ? 1
            : index == 15 ? 6
                          : near + index % 2 * 2 - 1),
        share(index % 15 == 0 ? -0.125F : 0.25F) {}

  int near;
  int far;
  float share;  // of `far`
};

// `values` are `stride` apart. Two outputs share each difference, so it is always taken one way.
HWY_INLINE Float upsampled(const Float* values, int stride, int index) {
  const Taps taps(index);
  const int first = std::min(taps.near, taps.far);
  return hn::MulAdd(values[(first + 1) * stride] - values[first * stride],
                    all(taps.near == first ? taps.share : -taps.share), values[taps.near * stride]);
}

// With o the channels' offsets from luma, lightness^2 = (luma + mean o)^2 + variance of o. Along
// these two axes of chroma, a and b, that variance is just a^2 + b^2.
struct ChromaAxes {
  explicit ChromaAxes(const Lightness& lightness) {
    const auto weigh = [&](const std::array<float, 3>& x, const std::array<float, 3>& y) {
      return lightness.red * x[0] * y[0] + lightness.green() * x[1] * y[1] +
             lightness.blue * x[2] * y[2];
    };
    constexpr std::array kFromCb = {0.0F, -0.344136F, 1.772F};
    constexpr std::array kFromCr = {1.402F, -0.714136F, 0.0F};
    const float cb_mean = weigh(kFromCb, {1, 1, 1});
    const float cr_mean = weigh(kFromCr, {1, 1, 1});
    a_from_cb = std::sqrt(weigh(kFromCb, kFromCb) - cb_mean * cb_mean);
    a_from_cr = (weigh(kFromCb, kFromCr) - cb_mean * cr_mean) / a_from_cb;
    b_from_cr = std::sqrt(weigh(kFromCr, kFromCr) - cr_mean * cr_mean - a_from_cr * a_from_cr);
    mean_from_a = cb_mean / a_from_cb;
    mean_from_b = (cr_mean - mean_from_a * a_from_cr) / b_from_cr;
  }

  float a_from_cb;
  float a_from_cr;
  float b_from_cr;
  float mean_from_a;
  float mean_from_b;
};

HWY_INLINE auto is_pure(Float wanted) { return hn::Abs(wanted + all(0.5F)) > all(127); }

// Row `y` of the MCU, from chroma that is already upsampled downwards. Few rows have pure white or
// black, and the others are spared the test.
template <int kAcross, bool kHasPure>
HWY_INLINE void solve_row(const ChromaAxes& axes, Float base, const Float (&a_row)[8],
                          const Float (&b_row)[8], float overshoot, int y, size_t lane,
                          SampleTile* tiles) {
#pragma GCC unroll 16
  for (int x = 0; x < 8 * kAcross; ++x) {
    Lanes<float>& sample = tiles[y / 8 * kAcross + x / 8].values[y % 8 * 8 + x % 8];
    const Float a = kAcross == 1 ? a_row[x] : upsampled(a_row, 1, x);
    const Float b = kAcross == 1 ? b_row[x] : upsampled(b_row, 1, x);
    const Float wanted = load(sample, lane);
    const Float raised = wanted + base;
    const Float square = hn::NegMulAdd(a, a, hn::NegMulAdd(b, b, raised * raised));
    const Float root = square_root(hn::Max(square, all(0)));
    const Float below =
        hn::MulAdd(a, all(axes.mean_from_a), hn::MulAdd(b, all(axes.mean_from_b), base));
    Float luma = hn::Clamp(root - below, all(-128), all(127));
    if (kHasPure) {
      luma =
          hn::IfThenElse(is_pure(wanted), wanted + hn::CopySignToAbs(all(overshoot), wanted), luma);
    }
    store(luma, sample, lane);
  }
}

template <int kAcross>
HWY_INLINE bool has_pure(const SampleTile* tiles, int y, size_t lane) {
  Float darkest = all(0);
  Float lightest = all(0);
#pragma GCC unroll 16
  for (int x = 0; x < 8 * kAcross; ++x) {
    const Float wanted = load(tiles[y / 8 * kAcross + x / 8].values[y % 8 * 8 + x % 8], lane);
    darkest = hn::Min(darkest, wanted);
    lightest = hn::Max(lightest, wanted);
  }
  return !hn::AllFalse(Floats(), hn::Or(is_pure(darkest), is_pure(lightest)));
}

template <int kAcross>
void solve_rows(const Lightness& lightness, const DecodedChroma& chroma, int down, float overshoot,
                SampleTile* tiles) {
  const ChromaAxes axes(lightness);
  const Float base = all(128 + lightness.pedestal);
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    Float a[64];
    Float b[64];
#pragma GCC unroll 8
    for (int i = 0; i < 64; ++i) {
      const Float cr = load(chroma.cr.values[i], lane);
      a[i] = hn::MulAdd(load(chroma.cb.values[i], lane), all(axes.a_from_cb),
                        cr * all(axes.a_from_cr));
      b[i] = cr * all(axes.b_from_cr);
    }
    for (int y = 0; y < 8 * down; ++y) {
      Float a_row[8];
      Float b_row[8];
#pragma GCC unroll 8
      for (int x = 0; x < 8; ++x) {
        a_row[x] = down == 1 ? a[8 * y + x] : upsampled(a + x, 8, y);
        b_row[x] = down == 1 ? b[8 * y + x] : upsampled(b + x, 8, y);
      }
      if (has_pure<kAcross>(tiles, y, lane)) {
        solve_row<kAcross, true>(axes, base, a_row, b_row, overshoot, y, lane, tiles);
      } else {
        solve_row<kAcross, false>(axes, base, a_row, b_row, overshoot, y, lane, tiles);
      }
    }
  }
}

void solve_chunk(const Lightness& lightness, const DecodedChroma& chroma, Size blocks,
                 float overshoot, SampleTile* tiles) {
  if (blocks.width == 1) return solve_rows<1>(lightness, chroma, blocks.height, overshoot, tiles);
  solve_rows<2>(lightness, chroma, blocks.height, overshoot, tiles);
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(solve_chunk);

void solve_luma(const Lightness& lightness, const DecodedChroma& chroma, Size blocks,
                float overshoot, SampleTile* tiles) {
  HWY_DYNAMIC_DISPATCH(solve_chunk)(lightness, chroma, blocks, overshoot, tiles);
}

}  // namespace tessera::jpeg
#endif
