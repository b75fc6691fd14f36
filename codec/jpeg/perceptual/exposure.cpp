#include "codec/jpeg/perceptual/exposure.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/exposure.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

using McuPlane = Float[16][16];

// Calls visit(before, own, after) across each row and then down each column, with the ends
// repeated, and adds up what it gives.
template <typename Visit>
HWY_INLINE void add_both_ways(const McuPlane& from, Size size, const Visit& visit, McuPlane& to) {
  for (int y = 0; y < size.height; ++y) {
    const Float* above = from[std::max(y - 1, 0)];
    const Float* below = from[std::min(y + 1, size.height - 1)];
    for (int x = 0; x < size.width; ++x) {
      const Float own = from[y][x];
      to[y][x] = visit(from[y][std::max(x - 1, 0)], own, from[y][std::min(x + 1, size.width - 1)]) +
                 visit(above[x], own, below[x]);
    }
  }
}

HWY_INLINE void expose_block(const ExposureModel& model, const McuPlane& detail, int left, int top,
                             size_t lane, SampleTile& exposure) {
  const Float least_detail = all(std::exp2(model.least_detail));
  Float sum = all(0);
  Float logs = all(0);
  for (int i = 0; i < 64; ++i) {
    const Float log =
        rough_log2(detail[top + i / 8][left + i % 8] + least_detail) * all(-model.power);
    store(rough_exp2(log), exposure.values[i], lane);
    sum += rough_exp2(log);
    logs += log;
  }
  const Float mean = sum * all(1.0F / 64);
  const Float unevenness = hn::NegMulAdd(logs, all(1.0F / 64), rough_log2(mean));
  const Float scale =
      rough_exp2(hn::MulAdd(unevenness, all(model.edge_level), all(model.level))) / mean;
  for (Lanes<float>& values : exposure.values) store(load(values, lane) * scale, values, lane);
}

void expose_tiles(const ExposureModel& model, const SampleTile* lightness, Size blocks,
                  SampleTile* exposure) {
  const Size size = {8 * blocks.width, 8 * blocks.height};
  const auto gradient = [](Float before, Float own, Float after) HWY_ATTR {
    return hn::MulAdd(before - own, before - own, (after - own) * (after - own)) * all(0.25F);
  };
  const auto spread = [](Float before, Float own, Float after) HWY_ATTR {
    return hn::MulAdd(before + after, all(0.2F), own * all(0.1F));
  };
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    McuPlane first;
    McuPlane second;
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        first[y][x] = load(lightness[y / 8 * blocks.width + x / 8].values[y % 8 * 8 + x % 8], lane);
      }
    }
    add_both_ways(first, size, gradient, second);
    add_both_ways(second, size, spread, first);
    add_both_ways(first, size, spread, second);
    for (int block = 0; block < blocks.width * blocks.height; ++block) {
      expose_block(model, second, block % blocks.width * 8, block / blocks.width * 8, lane,
                   exposure[block]);
    }
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(expose_tiles);

void measure_exposure(const ExposureModel& model, const SampleTile* lightness, Size blocks,
                      SampleTile* exposure) {
  HWY_DYNAMIC_DISPATCH(expose_tiles)(model, lightness, blocks, exposure);
}

}  // namespace tessera::jpeg
#endif
