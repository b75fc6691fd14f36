#include "tools/fit_model/directions.h"

#include <span>

namespace tessera::fit {
namespace {

using jpeg::ChannelModel;

constexpr jpeg::FeatureWeights kFeatureUnits = {0.06F, 0.07F, 0.07F, 0.06F, 0.10F,
                                                0.15F, 0.15F, 0.20F, 0.20F};

class Collector {
 public:
  Collector(std::span<ChannelModel> channels, float scale, std::vector<Direction>& directions)
      : channels_(channels), scale_(scale), directions_(directions) {}

  void scalar(float ChannelModel::*member, float unit) {
    Direction& direction = directions_.emplace_back(Direction{{}, unit * scale_});
    for (ChannelModel& channel : channels_) direction.constants.push_back(&(channel.*member));
  }

  template <size_t kSize>
  void range(std::array<float, kSize> ChannelModel::*member, size_t first, size_t last,
             float unit) {
    Direction& direction = directions_.emplace_back(Direction{{}, unit * scale_});
    for (ChannelModel& channel : channels_) {
      for (size_t i = first; i <= last; ++i) direction.constants.push_back(&(channel.*member)[i]);
    }
  }

  // A feature's weight at both ends of the spectrum.
  void masking(size_t feature) {
    range(&ChannelModel::low_masking, feature, feature, kFeatureUnits[feature]);
    for (ChannelModel& channel : channels_) {
      directions_.back().constants.push_back(&channel.high_masking[feature]);
    }
  }

 private:
  std::span<ChannelModel> channels_;
  float scale_;
  std::vector<Direction>& directions_;
};

void add_luma(Collector luma) {
  for (const size_t knot : {0, 1, 3, 4, 5, 6}) luma.range(&ChannelModel::steps, knot, knot, 0.14F);
  luma.range(&ChannelModel::steps, 3, 6, 0.08F);
  for (const size_t i : {0, 2}) luma.range(&ChannelModel::growth, i, i, 0.12F);
  luma.scalar(&ChannelModel::diagonal, 0.12F);
  luma.scalar(&ChannelModel::vertical, 0.05F);
  luma.scalar(&ChannelModel::busy_tilt, 0.08F);
  for (const size_t i : {0, 1, 2}) luma.range(&ChannelModel::worth, i, i, 0.25F);
  luma.range(&ChannelModel::worth, 0, 2, 0.2F);
  luma.scalar(&ChannelModel::worth_growth, 0.15F);
  luma.scalar(&ChannelModel::keep_bonus, 0.4F);
  luma.scalar(&ChannelModel::dc_pull, 0.2F);
  luma.scalar(&ChannelModel::centring, 0.3F);
  luma.scalar(&ChannelModel::snap_offset, 0.15F);
  for (size_t feature = 0; feature < jpeg::kFeatureCount; ++feature) {
    luma.masking(feature);
    if (feature > jpeg::kBrightness) continue;
    luma.range(&ChannelModel::high_masking, feature, feature, 1.5F * kFeatureUnits[feature]);
  }
}

void add_chroma(Collector chroma) {
  chroma.range(&ChannelModel::steps, 1, 1, 0.12F);
  chroma.range(&ChannelModel::steps, 2, 6, 0.1F);
  chroma.range(&ChannelModel::steps, 4, 6, 0.15F);
  chroma.range(&ChannelModel::growth, 0, 0, 0.08F);
  chroma.range(&ChannelModel::growth, 1, 2, 0.08F);
  chroma.range(&ChannelModel::worth, 0, 2, 0.2F);
  chroma.scalar(&ChannelModel::diagonal, 0.12F);
  chroma.scalar(&ChannelModel::dc_pull, 0.15F);
  chroma.scalar(&ChannelModel::busy_shift, 0.05F);
  chroma.scalar(&ChannelModel::following, 0.12F);
  chroma.scalar(&ChannelModel::centring, 0.25F);
  chroma.scalar(&ChannelModel::snap_offset, 0.15F);
  for (const auto feature : {jpeg::kActivity, jpeg::kCalmest, jpeg::kFullness, jpeg::kBrightness}) {
    chroma.masking(feature);
  }
}

void add_one_chroma(Collector channel) {
  channel.range(&ChannelModel::steps, 0, 0, 0.1F);
  channel.range(&ChannelModel::steps, 1, 6, 0.1F);
  for (const auto feature : {jpeg::kBlueness, jpeg::kRedness}) channel.masking(feature);
}

}  // namespace

std::vector<Direction> directions_of(jpeg::PerceptualModel& model) {
  std::vector<Direction> directions = {{{&model.sharpening}, 0.3F},
                                       {{&model.source_sharpening}, 0.3F},
                                       {{&model.lightness.red}, 0.025F},
                                       {{&model.lightness.blue}, 0.015F},
                                       {{&model.lightness.pedestal}, 5}};
  const std::span<ChannelModel> channels = model.channels;
  add_luma({channels.first(1), 1, directions});
  // Chroma holds fewer of the bytes, so it moves further for the same effect.
  add_chroma({channels.last(2), 1.7F, directions});
  for (const size_t c : {1, 2}) add_one_chroma({channels.subspan(c, 1), 2, directions});
  return directions;
}

}  // namespace tessera::fit
