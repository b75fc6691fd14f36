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
constexpr float kGateGain = 16 * kGateGearing;  // a gate has four more bits than another output

// Left to grow, weights fit other cameras worse and round worse.
constexpr float kDecay = 0.03F;

using HiddenVector = Eigen::Matrix<float, kHidden, 1>;
using OutputVector = Eigen::Matrix<float, kOutputs, 1>;
using NodeVector = Eigen::Matrix<float, kNodes, 1>;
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

void round_outputs(std::array<float, kOutputs> reals, float unit, Layer& integers) {
  vector(reals).head<kGuesses>() *= kGateGain;
  round_table(reals, unit, integers);
}

// As chances_of in the model.
float chance_of(float odds) {
  const float rest = 1 - std::abs(odds) / 8;
  const float root = (rest + std::abs(rest)) / 2;
  return 0.5F + std::copysign(0.5F - 0.5F * (root * root) * (root * root), odds);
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

  const int count = input_count(chroma);
  std::array<float, kInputs> inputs{};
  HiddenVector sums = vector(place.hidden);
  for (int i = 0; i < count; ++i) {
    inputs[i] = example.inputs[i] / kLogUnit - kTypicalLog;
    sums += inputs[i] * vector(zone.hidden[i]);
  }
  const HiddenVector hidden = sums.cwiseMax(0).cwiseMin(8);
  OutputVector outputs = vector(place.outputs);
  for (int i = 0; i < kHidden; ++i) outputs += hidden[i] * vector(zone.outputs[i]);
  OutputVector slopes = OutputVector::Zero();

  const int family = family_of(chroma, example.place);
  const auto biases = [&](Numbers& all) {
    return std::array{vector(all.biases.by_place[example.role][example.place]),
                      vector(all.biases.by_shape[family][example.shape]),
                      vector(all.by_debt[family][example.debt])};
  };
  const size_t bias_count = example.place == kExtentPlace ? 1 : example.debt == 0 ? 2 : 3;
  NodeVector odds = outputs.tail<kNodes>();
  for (size_t i = 0; i < bias_count; ++i) odds += biases(*weights_)[i];
  for (int node = 0; node < kNodes; ++node) {
    slopes[kGuesses + node] = (chance_of(odds[node]) - example.ones[node]) * example.visited[node];
  }
  for (size_t i = 0; i < bias_count; ++i) biases(*gradient_)[i] += slopes.tail<kNodes>();

  if (example.place != kExtentPlace) {
    GuessVector guesses;
    for (int i = 0; i < kGuesses; ++i) guesses[i] = example.guesses[i];
    guesses *= kGateGearing / (16.0F * example.step);
    const float mean = outputs.head<kGuesses>().dot(guesses);
    const Slopes of_cost = slopes_of_cost(example.target - mean, outputs[kScaleOutput]);
    slopes.head<kGuesses>() = (of_cost.mean * guesses).cwiseMax(-2).cwiseMin(2);
    slopes[kScaleOutput] = 0.2F * of_cost.octaves;  // the decisions already pay for a wrong scale
  }

  vector(place_slopes.outputs) += slopes;
  for (int i = 0; i < kHidden; ++i) vector(zone_slopes.outputs[i]) += hidden[i] * slopes;
  const Eigen::Map<Eigen::Matrix<float, kHidden, kOutputs, Eigen::RowMajor>> weights(
      flat<float>(zone.outputs).data());
  HiddenVector back = weights * slopes;
  // A little slope outside the working range lets a dead unit come back.
  for (int i = 0; i < kHidden; ++i)
    back[i] *= 0.01F + 0.99F * static_cast<float>(sums[i] == hidden[i]);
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
      for (float& weight : flat<float>(zone)) weight *= 1 - kDecay * rate;
      for (auto& row : zone.outputs) {
        vector(row) = vector(row).cwiseMax(-3.9F).cwiseMin(3.9F);
        vector(row).head<kGuesses>() =
            vector(row).head<kGuesses>().cwiseMax(-1.99F).cwiseMin(1.99F);
      }
    }
  }
}

void Learner::round_into(Priors& priors) const {
  for (const bool chroma : {false, true}) {
    for (int zone = 0; zone < kZones; ++zone) {
      const ZoneWeights<float>& reals = weights_->zones[chroma][zone];
      ZoneWeights<int16_t>& integers = priors.zones[chroma][zone];
      round_table(reals.hidden, kHiddenWeightUnit, integers.hidden);
      std::fill(integers.hidden.begin() + input_count(chroma), integers.hidden.end(),
                std::array<int16_t, kHidden>{});
      for (int i = 0; i < kHidden; ++i) {
        round_outputs(reals.outputs[i], kWeightUnit, integers.outputs[i]);
      }
    }
  }
  for (int role = 0; role < kRoles; ++role) {
    for (int place = 0; place < kPlaces; ++place) {
      PlaceOffsets<float> reals = weights_->places[role][place];
      ZoneWeights<float>& zone = weights_->zones[role > 0][kZoneOfPlace[place]];
      for (int i = 0; i < input_count(role > 0); ++i) {
        vector(reals.hidden) -= kTypicalLog * vector(zone.hidden[i]);
      }
      round_table(reals.hidden, kOffsetUnit, priors.places[role][place].hidden);
      round_outputs(reals.outputs, kOffsetUnit, priors.places[role][place].outputs);
    }
  }
  round_table(weights_->biases, kBiasUnit, priors.biases);
  round_table(weights_->by_debt, kBiasUnit, priors.by_debt);
}

}  // namespace tessera::archive::fit
