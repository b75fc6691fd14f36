#pragma once

#include <algorithm>

#include "codec/archive/model/priors.h"

// The definition of the network's arithmetic. kernels-inl.h gives the same results with SIMD.
namespace tessera::archive {

using Inputs = std::array<uint16_t, kInputs>;
using Hidden = std::array<int16_t, kHidden>;
using Guesses = std::array<int16_t, kGuesses>;

// These keep every dot product within 32 bits.
inline constexpr int kMostActivation = 2047;
inline constexpr int kMostGate = 4095;
inline constexpr int kMostGuess = 16'383;

namespace plain {

constexpr int16_t multiply(int a, int b) { return static_cast<int16_t>((a * b + 16'384) >> 15); }

// Close to 2048 log2(1 + x / 3).
inline void take_logs(Inputs& inputs) {
  for (uint16_t& input : inputs) {
    int sum = 0;
    for (int knee = 4; knee <= 4096; knee *= 4) sum = 4 * sum + std::min<int>(input, knee);
    input = static_cast<uint16_t>(sum);
  }
}

// `count` comes from input_count().
inline void activate(const Inputs& logs, int count, const Table<int16_t, kInputs, kHidden>& weights,
                     const Hidden& offsets, Hidden& hidden) {
  Hidden sums = offsets;
  for (int input = 0; input < count; ++input) {
    for (int unit = 0; unit < kHidden; ++unit) {
      sums[unit] += multiply(static_cast<int16_t>(logs[input]), weights[input][unit]);
    }
  }
  for (int unit = 0; unit < kHidden; ++unit) {
    hidden[unit] = std::clamp(sums[unit] >> 2, 0, kMostActivation);
  }
}

// The sum of the guesses, each times a gate that the hidden units set.
inline int32_t blend(const Hidden& hidden, const Table<int16_t, kHidden, kGuesses>& weights,
                     const Guesses& offsets, const Guesses& guesses) {
  Guesses gates = offsets;
  for (int unit = 0; unit < kHidden; ++unit) {
    for (int guess = 0; guess < kGuesses; ++guess) {
      gates[guess] += multiply(16 * hidden[unit], weights[unit][guess]);
    }
  }
  int32_t sum = 0;
  for (int guess = 0; guess < kGuesses; ++guess) {
    sum += std::clamp<int>(gates[guess], -kMostGate, kMostGate) *
           std::clamp<int>(guesses[guess], -kMostGuess, kMostGuess);
  }
  return sum;
}

inline int32_t dot(const Hidden& hidden, const Hidden& weights) {
  int32_t sum = 0;
  for (int unit = 0; unit < kHidden; ++unit) sum += hidden[unit] * weights[unit];
  return sum;
}

// `dither`, from 0 to 31, lets steps of less than one add up.
inline void learn(const Hidden& hidden, int16_t miss, int16_t dither, Hidden& weights) {
  for (int unit = 0; unit < kHidden; ++unit) {
    const int step = (multiply(hidden[unit], miss) + dither) >> 5;
    weights[unit] = std::clamp(weights[unit] + step, INT16_MIN, INT16_MAX);
  }
}

}  // namespace plain
}  // namespace tessera::archive
