#include "codec/jpeg/perceptual/steps.h"

#include <cmath>
#include <numbers>
#include <span>

#include "codec/jpeg/core/tables.h"

namespace tessera::jpeg {
namespace {

// Some decoders wrap samples around that pass four times their range.
constexpr float kMostGain = 2.5F;

// Where each band's weight is alone, as distances from DC.
constexpr PerBand kBandCentres = {0, 1.2F, 3, 6.5F};

// Where a channel's worth and gain are given.
constexpr std::array kAcKnots = {1.0F, 3.0F, 10.0F};

constexpr std::array kSourceKnots = {0.0F, 1.0F, 3.0F, 10.0F};

// The furthest that an image's mean weights move its steps and worths, as a logarithm.
constexpr float kMostFollowed = 2.5F;

// Doubles with each unit, and is 0 near quality 75. libjpeg's tables treat calm images better than
// busy ones, and a quality means what it does there.
float coarseness_of(double quality, float busyness, const PerceptualModel& model) {
  constexpr double kPercentAtBest = 0.2;
  constexpr float kOrdinaryBusyness = 3;  // photos lie within it; print and noise don't
  const double percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;
  const auto libjpegs = static_cast<float>(std::log2((percent + kPercentAtBest) / 50));
  // The curve is fitted between qualities 25 and 95, and goes on straight outside them.
  const float inside = std::clamp(libjpegs, -2.3F, 2.0F);
  const auto& [constant, linear, square, busy] = model.calibration;
  return constant + (linear + square * inside) * inside + 1.25F * (libjpegs - inside) +
         busy * std::clamp(busyness, -kOrdinaryBusyness, kOrdinaryBusyness);
}

float along(std::span<const float> knots, std::span<const float> values, float x) {
  size_t upper = 1;
  while (upper + 1 < knots.size() && knots[upper] < x) ++upper;
  const float share = (x - knots[upper - 1]) / (knots[upper] - knots[upper - 1]);
  return std::lerp(values[upper - 1], values[upper], std::clamp(share, 0.0F, 1.0F));
}

// Averaging pairs and then a viewer's triangle filter both blur. This gain on frequency `u` gives
// the least squared error after both.
float sharpening_gain(int u, float amount) {
  const float pass = std::pow(std::cos(std::numbers::pi_v<float> * u / 32), 2.0F);
  return std::pow(pass / (std::pow(pass, 3.0F) + std::pow(1 - pass, 3.0F)), amount);
}

// A flat block decodes to whole sample values, so a DC step of 8 or 16 rounds once, not twice.
float drawn_to_whole_samples(float ideal, float reach) {
  if (std::abs(std::log2(ideal / 8)) < reach) return 8;
  return std::abs(std::log2(ideal / 16)) < reach / 2 ? 16 : ideal;
}

// A source's coefficients are multiples of its step. A finer step only spends bytes, and one a
// little coarser adds error without saving any.
float snapped(float ideal, int source_step, float offset) {
  constexpr float kLatticeShowsBelow = 4;
  const float multiple = ideal / static_cast<float>(std::max(source_step, 1));
  if (multiple >= kLatticeShowsBelow) return ideal;
  return std::clamp(std::floor(multiple + offset), 1.0F, kLatticeShowsBelow) * source_step;
}

}  // namespace

ComponentSteps fitted_steps(const Recipe& recipe, const Frame& frame, int component,
                            const std::array<MaskingTotals, 3>& masking) {
  const PerceptualModel& model = *recipe.model;
  const ChannelModel& channel = model.channels[component];
  const float busyness = masking[0].activity();
  const float coarseness = coarseness_of(recipe.quality, busyness, model);
  const Size pitch = {frame.mcu_size.width / 8 / frame.components[component].across,
                      frame.mcu_size.height / 8 / frame.components[component].down};
  const auto& source = recipe.source;
  const bool on_source_grid =
      source && (component == 0 || pitch == Size{source->chroma_step_x, source->chroma_step_y});
  // Chroma is fitted at 4:2:0. An axis at full size holds twice the frequencies.
  const Size stretch = component == 0 ? Size{1, 1} : Size{2 / pitch.width, 2 / pitch.height};
  const float full_size_steps = model.full_chroma_step * (stretch.width + stretch.height - 2);
  const float sharpening = on_source_grid ? model.source_sharpening : model.sharpening;
  std::array<float, 8> gains{};
  for (int u = 0; u < 8; ++u) gains[u] = sharpening_gain(u, sharpening);

  // Luma's mean weight is the unit. A band that weighs more than that gets finer steps.
  const float unit = masking[0].log_weight();
  const auto relative = [&](float log_weight) {
    return std::clamp(log_weight - unit, -kMostFollowed, kMostFollowed);
  };
  PerBand band_weights{};
  for (int band = 0; band < kBandCount; ++band) {
    band_weights[band] = relative(masking[component].log_weight(static_cast<Band>(band)));
  }

  ComponentSteps result;
  result.centre = masking[component].log_weight();
  result.coarseness = std::clamp(coarseness, -2.5F, 2.0F);
  if (recipe.effort != Effort::kMax) {
    // Only in rare runs does a level cost less than this, or a shorter amplitude save more.
    result.trellis.least_gain = 3.5F * kCostsPerBit;
    result.trellis.most_lowering = 2.5F * kCostsPerBit;
  }
  result.trellis.keep_bonus = channel.keep_bonus * kCostsPerBit;
  for (int position = 0; position < 64; ++position) {
    const int index = kZigzag[position];
    const int column = index % 8;
    const int row = index / 8;
    const auto u = static_cast<float>(column * stretch.width);
    const auto v = static_cast<float>(row * stretch.height);
    const float radius = std::hypot(u, v);
    const float square = std::max(1.0F, radius * radius);
    const auto for_source = [&](std::span<const float> values) {
      return on_source_grid ? along(kSourceKnots, values, radius) : 0;
    };
    const float usual = std::exp2(
        along(kKnots, channel.steps, radius) + full_size_steps + for_source(channel.source_steps) +
        coarseness * along(std::array{0.0F, 1.0F, 10.0F}, channel.growth, radius) +
        channel.diagonal * 2 * u * v / square + channel.vertical * (v * v - u * u) / square +
        channel.by_axis[column] + channel.by_axis[row] +
        busyness * (channel.busy_shift + channel.busy_tilt * (std::min(radius / 5, 1.0F) - 0.5F)));
    const float band_weight = along(kBandCentres, band_weights, radius);
    const float ideal = usual * std::exp2(-band_weight * (position == 0 ? channel.dc_following
                                                                        : channel.following));

    const float wanted = on_source_grid
                             ? snapped(ideal, source->tables[component][index], channel.snap_offset)
                         : position == 0 ? drawn_to_whole_samples(ideal, channel.dc_pull)
                                         : ideal;
    const float step = recipe.held_steps
                           ? static_cast<float>((*recipe.held_steps)[component][index])
                           : std::clamp(std::round(wanted), 1.0F, 255.0F);
    // Fine steps blur nothing that a gain could bring back.
    const float crispness =
        position == 0 ? 0 : along(kAcKnots, channel.gain, radius) * std::min(1.0F, ideal / 16);
    const float gain =
        std::min(kMostGain, std::exp2(crispness) * (pitch.width == 2 ? gains[column] : 1) *
                                (pitch.height == 2 ? gains[row] : 1));
    // The worth of an error follows the ideal step, so quality acts smoothly between whole steps.
    const float worth =
        std::exp2((position == 0 ? channel.dc_worth : along(kAcKnots, channel.worth, radius)) +
                  channel.worth_growth * std::clamp(coarseness, -2.0F, 2.0F) +
                  for_source(channel.source_worth) + relative(result.centre) -
                  channel.centring * band_weight) *
        (step / ideal) * (step / ideal);
    const auto [exposed_low, exposed_middle, exposed_high] = model.exposure.shares;
    result.steps[index] = static_cast<uint16_t>(step);
    result.in_zigzag_order[position] = step;
    result.reciprocal_ideal[position] = gain / usual;
    result.trellis.reciprocal_steps[position] = gain / step;
    result.trellis.worth[position] = kCostsPerBit * worth;
    result.trellis.middle_share[position] = along(kBandCentres, PerBand{0, 0, 1, 0}, radius);
    result.trellis.high_share[position] = along(kBandCentres, PerBand{0, 0, 0, 1}, radius);
    result.exposed_shares[position] = std::clamp(
        along(kBandCentres, PerBand{0, exposed_low, exposed_middle, exposed_high}, radius), 0.0F,
        1.0F);
    if (position == 0) result.dc_worth = worth;
  }
  return result;
}

}  // namespace tessera::jpeg
