#include "tools/fit_archive/learner.h"

#include <Eigen/Core>
#include <cmath>

namespace tessera::archive::fit {
namespace {

// What 1 is in each of the model's integers.
constexpr float kLogUnit = 8192;
constexpr float kHiddenWeightUnit = 4096;
constexpr float kWeightUnit = 8192;
constexpr float kOffsetUnit = 1024;
constexpr float kBiasUnit = 2048;

// Descent is quicker on inputs around zero, and steadier if gates move in small steps.
constexpr float kTypicalLog = 0.9F;
constexpr float kGateGearing = 0.125F;

using HiddenVector = Eigen::Matrix<float, kHidden, 1>;
using GuessVector = Eigen::Matrix<float, kGuesses, 1>;

template <size_t kSize>
auto vector(std::array<float, kSize>& numbers) {
  return Eigen::Map<Eigen::Matrix<float, kSize, 1>>(numbers.data());
}

// Any of the tables, as one array.
template <typename Element, typename Tables>
std::span<Element> flat(Tables& tables) {
  return {reinterpret_cast<Element*>(&tables), sizeof tables / sizeof(Element)};
}

auto array(Parameters<float>& numbers) {
  return Eigen::Map<Eigen::ArrayXf>(flat<float>(numbers).data(), kPriorCount);
}

template <typename Reals, typename Integers>
void round_table(const Reals& reals, float unit, Integers& integers) {
  std::ranges::transform(flat<const float>(reals), flat<int16_t>(integers).begin(), [&](float x) {
    return static_cast<int16_t>(std::clamp<long>(std::lround(x * unit), -INT16_MAX, INT16_MAX));
  });
}

float logistic(float x) { return 1 / (1 + std::exp(std::min(-x, 60.0F))); }

struct Slopes {
  float mean;
  float octaves;
};

// Of the cost of a value `miss` steps from the mean, in a logistic distribution of scale 2^octaves.
Slopes slopes_of_cost(float miss, float octaves) {
  const float sharpness = std::exp2(-std::clamp(octaves, -4.5F, 9.0F));
  const float upper = (miss + 0.5F) * sharpness;
  const float lower = (miss - 0.5F) * sharpness;
  const float over = logistic(-upper);
  const float under = logistic(lower);
  const float spread = upper * over - lower * under + sharpness / std::expm1(sharpness);
  return {(over - under) * sharpness, std::max(spread, -8.0F)};
}

}  // namespace

Learner::Learner(std::mt19937& random) {
  for (auto& zones : weights_->zones) {
    for (ZoneWeights<float>& zone : zones) {
      for (float& weight : flat<float>(zone.hidden)) weight = (random() % 2001) / 4000.0F - 0.25F;
    }
  }
  for (auto& places : weights_->places) {
    for (PlaceOffsets<float>& place : places) place.hidden.fill(0.3F);
  }
}

// The cost is that of the decisions, plus that of the value under the forecast's mean and scale.
// Only the second can be differentiated with respect to those two.
void Learner::add_gradient(const Example& example) {
  const bool chroma = example.role > 0;
  const int zone_index = kZoneOfPlace[example.place];
  ZoneWeights<float>& zone = weights_->zones[chroma][zone_index];
  ZoneWeights<float>& zone_slopes = gradient_->zones[chroma][zone_index];
  PlaceOffsets<float>& place = weights_->places[example.role][example.place];
  PlaceOffsets<float>& place_slopes = gradient_->places[example.role][example.place];

  const int count = input_count(chroma, zone_index);
  std::array<float, kInputs> inputs{};
  HiddenVector sums = vector(place.hidden);
  for (int i = 0; i < count; ++i) {
    inputs[i] = example.inputs[i] / kLogUnit - kTypicalLog;
    sums += inputs[i] * vector(zone.hidden[i]);
  }
  const HiddenVector hidden = sums.cwiseMax(0).cwiseMin(8);
  HiddenVector back = HiddenVector::Zero();

  const int family = family_of(chroma, example.place);
  const auto biases = [&](Biases<float>& all, int node) {
    return std::array{&all.by_place[example.role][example.place][node],
                      &all.by_mood[family][example.mood][node],
                      &all.by_shape[family][example.shape][node % (kNodes / 2)]};
  };
  const size_t bias_count = example.place == kExtentPlace ? 1 : 3;
  for (const uint8_t decision : std::span(example.decisions).first(example.decision_count)) {
    const int node = decision / 2;
    float odds = hidden.dot(vector(zone.mixers[node]));
    for (size_t i = 0; i < bias_count; ++i) odds += *biases(weights_->biases, node)[i];
    const float slope = logistic(odds) - static_cast<float>(decision % 2);
    for (size_t i = 0; i < bias_count; ++i) *biases(gradient_->biases, node)[i] += slope;
    vector(zone_slopes.mixers[node]) += slope * hidden;
    back += slope * vector(zone.mixers[node]);
  }

  if (example.place != kExtentPlace) {
    const bool has_mean = zone_has_mean(chroma, zone_index);
    GuessVector guesses;
    float mean = 0;
    if (has_mean) {
      GuessVector gates = vector(place.gates);
      for (int i = 0; i < kHidden; ++i) gates += hidden[i] * vector(zone.gates[i]);
      for (int i = 0; i < kGuesses; ++i) guesses[i] = example.guesses[i];
      guesses *= kGateGearing / (4.0F * example.step);
      mean = gates.dot(guesses);
    }
    const float octaves =
        hidden.dot(vector(zone.scale)) + weights_->scales[example.role][example.place];
    const Slopes slopes = slopes_of_cost(example.target - mean, octaves);
    gradient_->scales[example.role][example.place] += slopes.octaves;
    vector(zone_slopes.scale) += slopes.octaves * hidden;
    back += 0.1F * slopes.octaves * vector(zone.scale);
    if (has_mean) {
      const GuessVector gate_slopes = (slopes.mean * guesses).cwiseMax(-2).cwiseMin(2);
      vector(place_slopes.gates) += gate_slopes;
      for (int i = 0; i < kHidden; ++i) {
        vector(zone_slopes.gates[i]) += hidden[i] * gate_slopes;
        back[i] += gate_slopes.dot(vector(zone.gates[i]));
      }
    }
  }

  // A little slope outside the working range lets a dead unit come back.
  for (int i = 0; i < kHidden; ++i) back[i] *= sums[i] == hidden[i] ? 1.0F : 0.01F;
  vector(place_slopes.hidden) += back;
  for (int i = 0; i < count; ++i) vector(zone_slopes.hidden[i]) += inputs[i] * back;
}

void Learner::learn(std::span<const Example> batch, float rate) {
  // Not zero, or the averages of weights that are never used would decay into slow denormals.
  array(*gradient_).setConstant(1e-12F);
  for (const Example& example : batch) add_gradient(example);
  const auto correction = static_cast<float>(std::sqrt(1 - std::pow(0.995, ++steps_)));
  array(*momentum_) = 0.9F * array(*momentum_) + 0.1F * array(*gradient_);
  array(*power_) = 0.995F * array(*power_) + 0.005F * array(*gradient_).square();
  // Eigen's own square root may be an approximation that differs between processors.
  static_assert(EIGEN_FAST_MATH == 0);
  const auto step = rate * correction * array(*momentum_) / (array(*power_).sqrt() + 0.02F);
  array(*weights_) = (array(*weights_) - step).cwiseMax(-7.99F).cwiseMin(7.99F);
  for (auto& zones : weights_->zones) {
    for (ZoneWeights<float>& zone : zones) {
      vector(zone.scale) = vector(zone.scale).cwiseMax(-3.99F).cwiseMin(3.99F);
      for (auto& mixer : zone.mixers) vector(mixer) = vector(mixer).cwiseMax(-3.9F).cwiseMin(3.9F);
    }
  }
}

void Learner::round_into(Priors& priors) const {
  for (const bool chroma : {false, true}) {
    for (int zone = 0; zone < kZones; ++zone) {
      const ZoneWeights<float>& reals = weights_->zones[chroma][zone];
      ZoneWeights<int16_t>& integers = priors.zones[chroma][zone];
      round_table(reals.hidden, kHiddenWeightUnit, integers.hidden);
      std::fill(integers.hidden.begin() + input_count(chroma, zone), integers.hidden.end(),
                Hidden{});
      round_table(reals.gates, kGateGearing * kWeightUnit, integers.gates);
      round_table(reals.scale, kWeightUnit, integers.scale);
      round_table(reals.mixers, kWeightUnit, integers.mixers);
    }
  }
  for (int role = 0; role < kRoles; ++role) {
    for (int place = 0; place < kPlaces; ++place) {
      PlaceOffsets<float> reals = weights_->places[role][place];
      ZoneWeights<float>& zone = weights_->zones[role > 0][kZoneOfPlace[place]];
      for (int i = 0; i < input_count(role > 0, kZoneOfPlace[place]); ++i) {
        vector(reals.hidden) -= kTypicalLog * vector(zone.hidden[i]);
      }
      round_table(reals.hidden, kOffsetUnit, priors.places[role][place].hidden);
      round_table(reals.gates, kGateGearing * kOffsetUnit, priors.places[role][place].gates);
    }
  }
  round_table(weights_->biases, kBiasUnit, priors.biases);
  round_table(weights_->scales, kOffsetUnit, priors.scales);
}

}  // namespace tessera::archive::fit
