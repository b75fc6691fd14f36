#pragma once

#include <algorithm>

#include "codec/archive/model/priors.h"

// The definition of the model's arithmetic, without SIMD. kernels-inl.h gives the same results.
// Every sum and product wraps at 16 bits, unless it is said not to.
namespace tessera::archive {

// A number for each coefficient of a diagonal, by its frequency across.
using Eight = std::array<int16_t, 8>;

// The first layer takes its inputs two at a time, and gives each hidden unit twice. So both layers
// are 32 numbers wide, and every factor is a 32-bit word, which processors broadcast for free.
inline constexpr int kWidth = 2 * kHidden;
static_assert(kWidth == kOutputs);
using Layer = std::array<int16_t, kWidth>;
using Weights = std::array<Layer, kHidden>;
static_assert(kInputs / 2 == kHidden);

// Input i of lane u is at [i / 2][2u + i % 2].
using Inputs = Table<int16_t, kInputs / 2, 16>;

inline constexpr int kMostActivation = 8191;

namespace plain {

struct Lanes {
  Eight of;
};

template <typename Value>
Lanes each(const Value& value) {
  Lanes lanes;
  for (int u = 0; u < 8; ++u) lanes.of[u] = static_cast<int16_t>(value(u));
  return lanes;
}

// One of the two must not be -32768, where processors differ.
constexpr int16_t multiply(int a, int b) { return static_cast<int16_t>((a * b + 16'384) >> 15); }

// clang-format off
inline Lanes load(const int16_t* from) { return each([&](int u) { return from[u]; }); }
inline void store(Lanes a, int16_t* to) { std::ranges::copy(a.of, to); }
inline Lanes splat(int value) { return each([&](int) { return value; }); }
inline int16_t first(Lanes a) { return a.of[0]; }

inline Lanes operator+(Lanes a, Lanes b) { return each([&](int u) { return a.of[u] + b.of[u]; }); }
inline Lanes operator-(Lanes a, Lanes b) { return each([&](int u) { return a.of[u] - b.of[u]; }); }
inline Lanes operator*(Lanes a, Lanes b) { return each([&](int u) { return a.of[u] * b.of[u]; }); }
inline Lanes operator&(Lanes a, Lanes b) { return each([&](int u) { return a.of[u] & b.of[u]; }); }
inline Lanes multiply(Lanes a, Lanes b) { return each([&](int u) { return multiply(a.of[u], b.of[u]); }); }
inline Lanes at_most(Lanes a, int most) { return each([&](int u) { return std::min<int>(a.of[u], most); }); }
inline Lanes at_least(Lanes a, int least) { return each([&](int u) { return std::max<int>(a.of[u], least); }); }
inline Lanes saturated_sum(Lanes a, Lanes b) { return each([&](int u) { return std::clamp(a.of[u] + b.of[u], INT16_MIN, INT16_MAX); }); }
inline Lanes larger(Lanes a, Lanes b) { return each([&](int u) { return std::max(a.of[u], b.of[u]); }); }
inline Lanes magnitude(Lanes a) { return each([&](int u) { return a.of[u] < 0 ? -a.of[u] : a.of[u]; }); }
template <int kBits> Lanes shift_left(Lanes a) { return a * splat(1 << kBits); }
template <int kBits> Lanes shift_right(Lanes a) { return each([&](int u) { return a.of[u] >> kBits; }); }

template <int kCount = 1> Lanes from_lane_before(Lanes a) { return each([&](int u) { return u >= kCount ? a.of[u - kCount] : 0; }); }
inline Lanes from_lane_after(Lanes a) { return each([&](int u) { return u < 7 ? a.of[u + 1] : 0; }); }
// clang-format on

inline void store_pairs(Lanes a, Lanes b, std::array<int16_t, 16>& to) {
  for (int u = 0; u < 8; ++u) {
    to[2 * u] = a.of[u];
    to[2 * u + 1] = b.of[u];
  }
}

inline int count_above(Lanes a, int floor) {
  return static_cast<int>(std::ranges::count_if(a.of, [&](int value) { return value > floor; }));
}

// It doesn't wrap, and callers keep it within 32 bits.
inline int32_t dot(Lanes a, Lanes b) {
  int32_t sum = 0;
  for (int u = 0; u < 8; ++u) sum += a.of[u] * b.of[u];
  return sum;
}

inline void transpose(std::array<Lanes, 8>& rows) {
  for (int v = 0; v < 8; ++v) {
    for (int u = 0; u < v; ++u) std::swap(rows[v].of[u], rows[u].of[v]);
  }
}

// Close to 2048 log2(1 + x / 3), where x is the input as an unsigned number.
template <int kCount>
void take_logs(Inputs& inputs) {
  for (int index = 0; index < kCount / 2; ++index) {
    for (int16_t& input : inputs[index]) {
      const int value = static_cast<uint16_t>(input);
      int sum = 0;
      for (int knee = 4; knee <= 4096; knee *= 4) sum = 4 * sum + std::min(value, knee);
      input = static_cast<int16_t>(sum);
    }
  }
}

template <int kCount>
void activate(const Inputs& logs, int lane, const Weights& weights, const Layer& offsets,
              Layer& hidden) {
  Layer sums = offsets;
  for (int pair = 0; pair < kCount / 2; ++pair) {
    for (int i = 0; i < kWidth; ++i)
      sums[i] += multiply(logs[pair][2 * lane + i % 2], weights[pair][i]);
  }
  for (int i = 0; i < kWidth; i += 2) {
    const auto sum = static_cast<int16_t>(sums[i] + sums[i + 1]);
    hidden[i] = hidden[i + 1] = 4 * std::clamp<int>(sum, 0, kMostActivation);
  }
}

inline void conclude(const Layer& hidden, const Weights& weights, const Layer& offsets,
                     Layer& outputs) {
  Layer sums = offsets;
  for (int unit = 0; unit < kHidden; ++unit) {
    for (int i = 0; i < kWidth; ++i) sums[i] += multiply(hidden[2 * unit], weights[unit][i]);
  }
  outputs = sums;
}

// Of the nodes' weights, which saturate.
inline void learn(const Layer& hidden, const std::array<int16_t, kNodes>& errors,
                  Weights& weights) {
  for (int unit = 0; unit < kHidden; ++unit) {
    for (int node = 0; node < kNodes; ++node) {
      int16_t& weight = weights[unit][kGuesses + node];
      weight = std::clamp(weight + multiply(hidden[2 * unit], errors[node]), INT16_MIN, INT16_MAX);
    }
  }
}

}  // namespace plain
}  // namespace tessera::archive
