#include "codec/jpeg/perceptual/features.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/perceptual/features.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

// A value for each MCU of a chunk. The next chunk isn't at hand, so the ends repeat.
class McuRow {
 public:
  HWY_INLINE void set(size_t lane, Float value) {
    hn::StoreU(value, Floats(), &values_[lane + 1]);
    values_.front() = values_[1];
    values_.back() = values_[kLanes];
  }

  // `side` is -1 for the MCU on the left, and 1 for that on the right.
  HWY_INLINE Float at(size_t lane, int side = 0) const {
    return hn::LoadU(Floats(), &values_[lane + 1 + side]);
  }

 private:
  std::array<float, kLanes + 2> values_;
};

struct BlockRows {
  McuRow activity;
  McuRow calmest;
  McuRow mean;
};

struct ChunkRows {
  std::array<BlockRows, kMaxLumaTiles> blocks;
  BlockRows whole;
  std::array<McuRow, 2> chroma;
};

HWY_INLINE void gather_rows(const ChunkSpectra& spectra, int luma_blocks, bool has_colour,
                            size_t lane, ChunkRows& rows) {
  const Float share = all(1.0F / static_cast<float>(luma_blocks));
  Float activities = all(0);
  Float calmests = all(0);
  Float means = all(0);
  for (int block = 0; block < luma_blocks; ++block) {
    const Texture& texture = spectra.textures[block];
    const Float activity = rough_log2(load(texture.mean_variance, lane) + all(2)) - all(6);
    const Float calmest = rough_log2(load(texture.least_variance, lane) + all(2)) - all(4.5F);
    rows.blocks[block].activity.set(lane, activity);
    rows.blocks[block].calmest.set(lane, calmest);
    rows.blocks[block].mean.set(lane, load(texture.mean, lane));
    activities += activity;
    calmests += calmest;
    means += load(texture.mean, lane);
  }
  rows.whole.activity.set(lane, activities * share);
  rows.whole.calmest.set(lane, calmests * share);
  rows.whole.mean.set(lane, means * share);
  for (int c = 0; c < 2; ++c) {
    const Float dc = has_colour ? load(spectra.tiles[luma_blocks + c].values[0], lane) : all(0);
    rows.chroma[c].set(lane, dc * all(1.0F / 8));
  }
}

// How a mean differs from those on its four sides.
struct Contrast {
  Float rise;
  Float log_of_mean;
  Float log_of_least;
};

// Differences whose square is under `floor` count for little.
HWY_INLINE Contrast contrast_of(Float own, const Float (&sides)[4], float floor) {
  Float rise = all(0);
  Float squares = all(0);
  Float least = all(1e9F);
#pragma GCC unroll 4
  for (const Float side : sides) {
    const Float gap = side - own;
    rise += gap;
    squares = hn::MulAdd(gap, gap, squares);
    least = hn::Min(least, gap * gap);
  }
  return {rise * all(0.25F), rough_log2(hn::MulAdd(squares, all(0.25F / floor), all(1))) - all(3),
          rough_log2(hn::MulAdd(least, all(1 / floor), all(1))) - all(1)};
}

// What a block's features are made from.
struct Place {
  const BlockRows& own;
  const BlockRows& beside;  // the kind of block on its left and right
  const BlockRows& over;    // the one above or below it in the MCU, or else itself
  int left;                 // which MCU holds the block on its left: -1 or 0
  int right;                // and on its right: 0 or 1
};

HWY_INLINE void describe(const Place& place, const Contrast& contrast, size_t lane, Features& out) {
  const Float activity = place.own.activity.at(lane);
  const Float brightness = place.own.mean.at(lane) * all(1.0F / 64);
  const BlockRows& beside = place.beside;
  store(activity, out[kActivity], lane);
  store(hn::MulAdd(activity * all(0.25F), activity, all(-1)), out[kActivitySquared], lane);
  store(place.own.calmest.at(lane), out[kCalmest], lane);
  store(brightness, out[kBrightness], lane);
  store(hn::MulAdd(brightness, brightness, all(-0.7F)), out[kBrightnessSquared], lane);
  store(contrast.log_of_mean, out[kContrast], lane);
  store(contrast.log_of_least, out[kLeastContrast], lane);
  store((beside.activity.at(lane, place.left) + beside.activity.at(lane, place.right) +
         place.over.activity.at(lane)) *
            all(1.0F / 3),
        out[kSideActivity], lane);
  store(hn::Min(hn::Min(beside.calmest.at(lane, place.left), beside.calmest.at(lane, place.right)),
                place.over.calmest.at(lane)),
        out[kCalmestSide], lane);
}

HWY_INLINE void describe_luma(const ChunkRows& rows, const Surroundings& around, int blocks,
                              int block, size_t lane, Features& out) {
  const int column = block % 2;
  const bool alone = blocks == 1;
  const Place place = {rows.blocks[block], rows.blocks[alone ? 0 : block ^ 1],
                       rows.blocks[blocks == 4 ? block ^ 2 : block], column - 1,
                       alone ? 1 : column};
  const Float inner = place.over.mean.at(lane);
  const Float sides[4] = {
      place.beside.mean.at(lane, place.left), place.beside.mean.at(lane, place.right),
      block >= 2 ? inner : load(around.above.nearest_blocks[column], lane),
      block + 2 < blocks ? inner : load(around.below.nearest_blocks[column], lane)};
  describe(place, contrast_of(place.own.mean.at(lane), sides, 8), lane, out);
}

void find_features(const ChunkSpectra& spectra, int luma_blocks, bool has_colour, float coarseness,
                   FeatureFinder::Found& found) {
  const Surroundings& around = spectra.surroundings;
  const int channels = has_colour ? 3 : 1;
  ChunkRows rows{};
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    gather_rows(spectra, luma_blocks, has_colour, lane, rows);
  }
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    Float wide_contrast = all(0);
    for (int c = 0; c < channels; ++c) {
      const McuRow& means = c == 0 ? rows.whole.mean : rows.chroma[c - 1];
      const Float sides[4] = {means.at(lane, -1), means.at(lane, 1),
                              load(around.above.means[c], lane), load(around.below.means[c], lane)};
      const Contrast contrast = contrast_of(means.at(lane), sides, c == 0 ? 16 : 1);
      store(contrast.rise, found.rises[c], lane);
      if (c == 0) {
        wide_contrast = contrast.log_of_mean;
      } else {
        describe({rows.whole, rows.whole, rows.whole, -1, 1}, contrast, lane,
                 found.features[luma_blocks + c - 1]);
      }
    }
    for (int block = 0; block < luma_blocks + channels - 1; ++block) {
      Features& out = found.features[block];
      if (block < luma_blocks) describe_luma(rows, around, luma_blocks, block, lane, out);
      store(rows.whole.activity.at(lane), out[kNearbyActivity], lane);
      store(rows.chroma[0].at(lane) * all(1.0F / 32), out[kBlueness], lane);
      store(rows.chroma[1].at(lane) * all(1.0F / 32), out[kRedness], lane);
      store(wide_contrast, out[kWideContrast], lane);
      store(all(coarseness), out[kCoarseness], lane);
    }
    store(rows.whole.mean.at(lane), found.lightness, lane);
  }
}

void add_spectral_features(const Lanes<float>& error, const LowFrequencies& low, Features& out) {
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    const auto put = [&](Feature feature, const Lanes<float>& sums, float floor,
                         float usual) HWY_ATTR {
      store(rough_log2(load(sums, lane) + all(floor)) - all(usual), out[feature], lane);
    };
    put(kFullness, error, 0.25F, 2);
    put(kLowFullness, low.errors[0], 0.1F, -1);
    put(kMiddleFullness, low.errors[1], 0.15F, 0);
    put(kLowEnergy, low.energies[0], 0.25F, 3);
    put(kMiddleEnergy, low.energies[1], 0.25F, 3);
  }
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(find_features);
HWY_EXPORT(add_spectral_features);

FeatureFinder::FeatureFinder(const ChunkSpectra& spectra, int luma_blocks, bool has_colour,
                             float coarseness) {
  HWY_DYNAMIC_DISPATCH(find_features)(spectra, luma_blocks, has_colour, coarseness, found_);
}

const Features& FeatureFinder::of_block(int block, const Lanes<float>& error,
                                        const LowFrequencies& low) {
  HWY_DYNAMIC_DISPATCH(add_spectral_features)(error, low, found_.features[block]);
  return found_.features[block];
}

}  // namespace tessera::jpeg
#endif
