#include "codec/jpeg/perceptual/masking.h"

#include <bit>

namespace tessera::jpeg {
namespace {

// A float's bits are a logarithm that is straight between powers of two, which is near enough.
constexpr float kUnitsPerDoubling = 1 << 23;
constexpr int kExponentBias = 127;

float rough_log2(float value) {
  return static_cast<float>(std::bit_cast<int32_t>(value)) / kUnitsPerDoubling - kExponentBias;
}

float rough_exp2(float value) {
  return std::bit_cast<float>(static_cast<int32_t>((value + kExponentBias) * kUnitsPerDoubling));
}

Lanes<float> log_weights(const Features& features, const FeatureWeights& masking) {
  Lanes<float> sum{};
  for (int lane = 0; lane < kLanes; ++lane) {
#pragma GCC unroll 16
    for (int i = 0; i < kFeatureCount; ++i) sum[lane] += masking[i] * features[i][lane];
  }
  return sum;
}

// No block is given up, however well the model thinks it is masked.
constexpr float kLeastLogWeight = -2;

}  // namespace

FeatureFinder::FeatureFinder(const ChunkSpectra& spectra, int luma_blocks, bool has_colour)
    : luma_blocks_(luma_blocks) {
  Lanes<float> activity{};
  Lanes<float> calmest{};
  Lanes<float> brightness{};
  const float share = 1.0F / static_cast<float>(luma_blocks);
  for (int block = 0; block < luma_blocks; ++block) {
    const Texture texture = spectra.textures[block];
    for (int lane = 0; lane < kLanes; ++lane) {
      activity_[block][lane] = rough_log2(texture.mean_variance[lane] + 2) - 6;
      calmest_[block][lane] = rough_log2(texture.least_variance[lane] + 2) - 4.5F;
      brightness_[block][lane] = texture.mean[lane] / 64;
      activity[lane] += share * activity_[block][lane];
      calmest[lane] += share * calmest_[block][lane];
      brightness[lane] += share * brightness_[block][lane];
    }
  }
  activity_[luma_blocks] = features_[kNearbyActivity] = activity;
  calmest_[luma_blocks] = calmest;
  brightness_[luma_blocks] = brightness;
  for (const Feature colour : {kBlueness, kRedness}) {
    Lanes<float> dc{};
    if (has_colour) dc = spectra.tiles[luma_blocks + colour - kBlueness].values[0];
    for (int lane = 0; lane < kLanes; ++lane) features_[colour][lane] = dc[lane] / 256;
  }
}

const Features& FeatureFinder::of_block(int block, const Lanes<float>& error) {
  const int luma = std::min(block, luma_blocks_);
  const Lanes<float> activity = features_[kActivity] = activity_[luma];
  const Lanes<float> brightness = features_[kBrightness] = brightness_[luma];
  const Lanes<float> own_error = error;
  features_[kCalmest] = calmest_[luma];
  for (int lane = 0; lane < kLanes; ++lane) {
    features_[kActivitySquared][lane] = activity[lane] * activity[lane] / 4 - 1;
    features_[kBrightnessSquared][lane] = brightness[lane] * brightness[lane] - 0.7F;
    features_[kFullness][lane] = rough_log2(own_error[lane] + 0.25F) - 2;
  }
  return features_;
}

void MaskingTotals::add(const Features& features, const Lanes<float>& error,
                        const ChannelModel& channel, int lanes) {
  const Lanes<float> low = log_weights(features, channel.low_masking);
  const Lanes<float> high = log_weights(features, channel.high_masking);
  for (int lane = 0; lane < lanes; ++lane) {
    count_ += error[lane];
    activity_ += error[lane] * features[kActivity][lane];
    log_weight_ += error[lane] * (low[lane] + high[lane]) / 2;
  }
}

void MaskingTotals::add(const MaskingTotals& other) {
  count_ += other.count_;
  activity_ += other.activity_;
  log_weight_ += other.log_weight_;
}

BlockWeights block_weights(const Features& features, const ChannelModel& channel, float centre) {
  const auto weights = [&](const FeatureWeights& masking) {
    Lanes<float> values = log_weights(features, masking);
    for (float& value : values) {
      const float centred = value - centre;
      value = centred > kLeastLogWeight ? centred : kLeastLogWeight;
    }
    for (float& value : values) value = rough_exp2(value);
    return values;
  };
  return {weights(channel.low_masking), weights(channel.high_masking)};
}

}  // namespace tessera::jpeg
