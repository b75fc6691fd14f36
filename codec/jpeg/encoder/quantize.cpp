#include "codec/jpeg/encoder/quantize.h"

#include "codec/jpeg/core/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/quantize.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using vectors::HWY_NAMESPACE::nearest_int;

void round_tile(const SpectrumTile& spectrum, const PerPosition& reciprocals, LevelTile& levels) {
  const hn::CappedTag<float, kLanes> d;
  const hn::Rebind<int16_t, decltype(d)> shorts;
  for (int position = 0; position < 64; ++position) {
    const auto reciprocal = hn::Set(d, reciprocals[position]);
#pragma GCC unroll 4
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto level = nearest_int(hn::Load(d, spectrum[position] + lane) * reciprocal);
      hn::Store(hn::DemoteTo(shorts, level), shorts, levels[position] + lane);
    }
  }
}

void scale_tile(const LevelTile& levels, const PerPosition& steps, SpectrumTile& spectrum) {
  const hn::CappedTag<float, kLanes> d;
  const hn::Rebind<int16_t, decltype(d)> shorts;
  const hn::RebindToSigned<decltype(d)> ints;
  for (int position = 0; position < 64; ++position) {
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto level = hn::PromoteTo(ints, hn::Load(shorts, levels[position] + lane));
      hn::Store(hn::ConvertTo(d, level) * hn::Set(d, steps[position]), d,
                spectrum[position] + lane);
    }
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(round_tile);
HWY_EXPORT(scale_tile);

PerPosition reciprocals_of(const QuantTable& steps) {
  PerPosition reciprocals{};
  for (int position = 0; position < 64; ++position) {
    reciprocals[position] = 1.0F / steps[kZigzag[position]];
  }
  return reciprocals;
}

void quantize_nearest(const SpectrumTile& spectrum, const PerPosition& reciprocal_steps,
                      LevelTile& levels) {
  HWY_DYNAMIC_DISPATCH(round_tile)(spectrum, reciprocal_steps, levels);
}

void dequantize(const LevelTile& levels, const PerPosition& steps, SpectrumTile& spectrum) {
  HWY_DYNAMIC_DISPATCH(scale_tile)(levels, steps, spectrum);
}

void blank_padding_blocks(const Frame& frame, ChunkPosition chunk, LevelTile* tiles) {
  if (chunk.row + 1 < frame.mcus.height && chunk.column + 1 < chunks_across(frame)) return;
  for (int c = 0; c < frame.channels(); ++c) {
    const Component& component = frame.components[c];
    const Size blocks = frame.blocks(c);
    LevelTile* own = tiles + frame.first_block(c);
    for (int block = 1; block < component.blocks(); ++block) {
      const int y = chunk.row * component.down + block / component.across;
      for (int lane = 0; lane < used_lanes(frame, chunk.column); ++lane) {
        const int x = (chunk.column * kLanes + lane) * component.across + block % component.across;
        if (x < blocks.width && y < blocks.height) continue;
        own[block][0][lane] = own[block - 1][0][lane];
        for (int position = 1; position < 64; ++position) own[block][position][lane] = 0;
      }
    }
  }
}

}  // namespace tessera::jpeg
#endif
