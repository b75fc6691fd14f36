#include "codec/jpeg/encoder/lightness.h"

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

HWY_INLINE Float blend(Float near, Float far, float share) {
  return hn::MulAdd(far - near, hn::Set(Floats(), share), near);
}

HWY_INLINE void load_chroma_row(const SampleTile& tile, int y, int down, size_t lane,
                                Float (&row)[8]) {
  const Floats d;
  const Taps taps(y);
#pragma GCC unroll 8
  for (int x = 0; x < 8; ++x) {
    row[x] = down == 1 ? hn::Load(d, tile[8 * y + x] + lane)
                       : blend(hn::Load(d, tile[8 * taps.near + x] + lane),
                               hn::Load(d, tile[8 * taps.far + x] + lane), taps.share);
  }
}

template <int kAcross>
HWY_INLINE Float chroma_at(const Float (&row)[8], int x) {
  const Taps taps(x);
  return kAcross == 1 ? row[x] : blend(row[taps.near], row[taps.far], taps.share);
}

// With o the channels' offsets from luma, lightness^2 = (luma + mean o)^2 + variance of o.
template <int kAcross>
void solve_rows(const Lightness lightness, const DecodedChroma& chroma, int down, float overshoot,
                SampleTile* tiles) {
  const Floats d;
  const auto weigh = [&](const std::array<float, 3>& a, const std::array<float, 3>& b) {
    return lightness.red * a[0] * b[0] + lightness.green() * a[1] * b[1] +
           lightness.blue * a[2] * b[2];
  };
  constexpr std::array kFromCb = {0.0F, -0.344136F, 1.772F};
  constexpr std::array kFromCr = {1.402F, -0.714136F, 0.0F};
  const float cb_mean = weigh(kFromCb, {1, 1, 1});
  const float cr_mean = weigh(kFromCr, {1, 1, 1});
  const Float cb_cb = hn::Set(d, weigh(kFromCb, kFromCb) - cb_mean * cb_mean);
  const Float cr_cr = hn::Set(d, weigh(kFromCr, kFromCr) - cr_mean * cr_mean);
  const Float cb_cr = hn::Set(d, 2 * (weigh(kFromCb, kFromCr) - cb_mean * cr_mean));
  const Float base = hn::Set(d, 128 + lightness.pedestal);

  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    for (int y = 0; y < 8 * down; ++y) {
      Float cb_row[8];
      Float cr_row[8];
      load_chroma_row(chroma.cb, y, down, lane, cb_row);
      load_chroma_row(chroma.cr, y, down, lane, cr_row);
#pragma GCC unroll 16
      for (int x = 0; x < 8 * kAcross; ++x) {
        float* sample = tiles[y / 8 * kAcross + x / 8][y % 8 * 8 + x % 8] + lane;
        const Float cb = chroma_at<kAcross>(cb_row, x);
        const Float cr = chroma_at<kAcross>(cr_row, x);
        const Float variance = hn::MulAdd(cb, hn::MulAdd(cb, cb_cb, cr * cb_cr), cr * cr * cr_cr);
        const Float below =
            hn::MulAdd(cb, hn::Set(d, cb_mean), hn::MulAdd(cr, hn::Set(d, cr_mean), base));
        const Float wanted = hn::Load(d, sample);
        const Float raised = wanted + base;
        const Float luma = square_root(hn::MulSub(raised, raised, variance)) - below;
        const Float from_grey = wanted + hn::Set(d, 0.5F);
        hn::Store(hn::IfThenElse(hn::Abs(from_grey) > hn::Set(d, 127),
                                 wanted + hn::CopySignToAbs(hn::Set(d, overshoot), from_grey),
                                 hn::Clamp(luma, hn::Set(d, -128), hn::Set(d, 127))),
                  d, sample);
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
