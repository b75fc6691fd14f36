#include "tools/fit_model/directions.h"

#include <span>

namespace tessera::fit {
namespace {

using jpeg::ChannelModel;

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
  void masking(size_t feature, float unit) {
    range(&ChannelModel::low_masking, feature, feature, unit);
    for (ChannelModel& channel : channels_) {
      directions_.back().constants.push_back(&channel.high_masking[feature]);
    }
  }

  // How strongly the hidden layer speaks.
  void network(float unit) {
    Direction& direction = directions_.emplace_back(Direction{{}, unit * scale_, true});
    for (ChannelModel& channel : channels_) {
      for (float& weight : channel.network.outputs) direction.constants.push_back(&weight);
    }
  }

 private:
  std::span<ChannelModel> channels_;
  float scale_;
  std::vector<Direction>& directions_;
};

void add_luma(Collector luma) {
  for (const size_t knot : {0, 1, 3, 4, 5, 6}) luma.range(&ChannelModel::steps, knot, knot, 0.12F);
  luma.range(&ChannelModel::steps, 3, 6, 0.07F);
  for (const size_t u : {1, 2, 3, 4, 5, 7})
    luma.range(&ChannelModel::by_axis, u, u, 0.05F + 0.01F * u);
  for (const size_t i : {0, 1, 2}) {
    luma.range(&ChannelModel::growth, i, i, 0.08F);
    luma.range(&ChannelModel::worth, i, i, 0.25F);
    luma.range(&ChannelModel::gain, i, i, 0.015F + 0.015F * i);
  }
  luma.range(&ChannelModel::worth, 0, 2, 0.2F);
  luma.scalar(&ChannelModel::diagonal, 0.1F);
  luma.scalar(&ChannelModel::vertical, 0.04F);
  luma.scalar(&ChannelModel::busy_tilt, 0.06F);
  luma.scalar(&ChannelModel::worth_growth, 0.15F);
  luma.scalar(&ChannelModel::keep_bonus, 0.4F);
  luma.scalar(&ChannelModel::dc_pull, 0.15F);
  luma.scalar(&ChannelModel::dc_worth, 0.6F);
  luma.scalar(&ChannelModel::following, 0.15F);
  luma.scalar(&ChannelModel::dc_following, 0.12F);
  luma.scalar(&ChannelModel::centring, 0.3F);
  luma.scalar(&ChannelModel::folding, 0.12F);
  luma.scalar(&ChannelModel::light_keeping, 0.25F);
  luma.masking(jpeg::kActivity, 0.05F);
  luma.masking(jpeg::kFullness, 0.08F);
  luma.masking(jpeg::kBrightness, 0.12F);
  luma.masking(jpeg::kBrightnessSquared, 0.12F);
  luma.masking(jpeg::kRedness, 0.2F);
  luma.masking(jpeg::kBlueness, 0.2F);
  for (const auto feature : {jpeg::kCalmest, jpeg::kSideActivity, jpeg::kLowEnergy, jpeg::kContrast,
                             jpeg::kWideContrast}) {
    luma.range(&ChannelModel::low_masking, feature, feature, 0.06F);
    luma.range(&ChannelModel::high_masking, feature, feature, 0.06F);
  }
  luma.network(0.25F);
}

void add_chroma(Collector chroma) {
  chroma.range(&ChannelModel::steps, 1, 1, 0.12F);
  chroma.range(&ChannelModel::steps, 2, 6, 0.1F);
  chroma.range(&ChannelModel::steps, 4, 6, 0.15F);
  for (const size_t i : {0, 1, 2}) chroma.range(&ChannelModel::growth, i, i, 0.06F + 0.02F * i);
  chroma.range(&ChannelModel::worth, 0, 0, 0.2F);
  chroma.range(&ChannelModel::worth, 1, 2, 0.25F);
  chroma.range(&ChannelModel::gain, 0, 0, 0.02F);
  chroma.scalar(&ChannelModel::diagonal, 0.1F);
  chroma.scalar(&ChannelModel::dc_pull, 0.1F);
  chroma.scalar(&ChannelModel::dc_worth, 0.3F);
  chroma.scalar(&ChannelModel::busy_shift, 0.04F);
  chroma.scalar(&ChannelModel::following, 0.07F);
  chroma.scalar(&ChannelModel::dc_following, 0.07F);
  chroma.scalar(&ChannelModel::centring, 0.15F);
  chroma.scalar(&ChannelModel::folding, 0.12F);
  chroma.scalar(&ChannelModel::light_keeping, 0.2F);
  for (const auto feature : {jpeg::kActivity, jpeg::kFullness, jpeg::kContrast})
    chroma.masking(feature, 0.05F);
  chroma.masking(jpeg::kBrightness, 0.1F);
  chroma.network(0.2F);
}

void add_one_chroma(Collector channel) {
  channel.range(&ChannelModel::steps, 0, 0, 0.08F);
  channel.range(&ChannelModel::steps, 1, 6, 0.08F);
  channel.scalar(&ChannelModel::smoothing_reach, 0.03F);
  channel.masking(jpeg::kBlueness, 0.15F);
  channel.masking(jpeg::kRedness, 0.15F);
}

}  // namespace

std::vector<Direction> table_directions(jpeg::PerceptualModel& model) {
  std::vector<Direction> directions = {
      {{&model.sharpening}, 0.3F},          {{&model.lightness.red}, 0.015F},
      {{&model.lightness.blue}, 0.01F},     {{&model.lightness.pedestal}, 3},
      {{&model.cb_from_cr.front()}, 0.15F}, {{&model.cb_from_cr.back()}, 0.15F}};
  const std::span<ChannelModel> channels = model.channels;
  add_luma({channels.first(1), 1, directions});
  // Chroma holds fewer of the bytes, so it moves further for the same effect.
  add_chroma({channels.last(2), 1.7F, directions});
  for (const size_t c : {1, 2}) add_one_chroma({channels.subspan(c, 1), 2, directions});
  return directions;
}

std::vector<Direction> source_directions(jpeg::PerceptualModel& model) {
  std::vector<Direction> directions = {{{&model.source_sharpening}, 0.3F}};
  const std::span<ChannelModel> channels = model.channels;
  Collector luma(channels.first(1), 1, directions);
  Collector chroma(channels.last(2), 1.4F, directions);
  for (const size_t knot : {0, 1, 2, 3}) {
    // A source's steps blunt small moves, so these are larger than the others.
    if (knot != 2) luma.range(&ChannelModel::source_steps, knot, knot, 0.16F);
    chroma.range(&ChannelModel::source_steps, knot, knot, 0.16F);
    luma.range(&ChannelModel::source_worth, knot, knot, knot == 0 ? 0.6F : 0.3F);
  }
  chroma.range(&ChannelModel::source_worth, 0, 0, 0.4F);
  chroma.range(&ChannelModel::source_worth, 1, 3, 0.25F);
  luma.scalar(&ChannelModel::snap_offset, 0.12F);
  chroma.scalar(&ChannelModel::snap_offset, 0.12F);
  return directions;
}

std::vector<Direction> exposure_directions(jpeg::PerceptualModel& model) {
  jpeg::ExposureModel& exposure = model.exposure;
  std::vector<Direction> directions = {{{&exposure.least_detail}, 1.2F},
                                       {{&exposure.power}, 0.2F},
                                       {{&exposure.level}, 0.25F},
                                       {{&exposure.edge_level}, 0.3F}};
  for (float& share : exposure.shares) directions.push_back({{&share}, 0.2F});
  return directions;
}

}  // namespace tessera::fit
