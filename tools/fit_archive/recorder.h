#pragma once

#include "codec/archive/model/range_coder.h"
#include "tools/fit_archive/examples.h"

namespace tessera::archive::fit {

// Stands in for the range coder, and keeps a random share of the values that pass.
class Recorder {
 public:
  Recorder(size_t count, uint32_t seed) : count_(count), random_(seed) { examples_.reserve(count); }

  // `count` is a power of two.
  void keep_one_in(uint32_t count) { one_in_ = count; }
  bool full() const { return examples_.size() == count_; }
  std::vector<Example> take() { return std::move(examples_); }

  static bool code(bool bit, uint32_t /*chance*/) { return bit; }
  static void code_symbol(int /*symbol*/, const Bounds& /*bounds*/) {}

  [[gnu::noinline]] void note_value(int role, int place, const Forecast& forecast, Setting setting,
                                    int step, int level, const Outcome& outcome) {
    if (full() || (random_() >> 8 & (one_in_ - 1)) != 0) return;
    Example& example = examples_.emplace_back();
    const int lane = place % 8;
    for (int i = 0; i < kInputs; ++i) example.inputs[i] = forecast.inputs[i / 2][2 * lane + i % 2];
    for (int i = 0; i < kGuesses; ++i) example.guesses[i] = forecast.guesses[i][lane];
    example.target = static_cast<float>(level - forecast.origin[lane] / (16.0 * step));
    example.step = step;
    example.shape = setting.shape;
    example.debt = setting.debt;
    example.role = role;
    example.place = place;
    for (int node = 0; node < kNodes; ++node) {
      example.visited[node] = outcome.visited[node / 8][node % 8] & 1;
      example.ones[node] = outcome.ones[node / 8][node % 8] & 1;
    }
  }

 private:
  size_t count_;
  std::minstd_rand random_;
  uint32_t one_in_ = 1;
  std::vector<Example> examples_;
};

}  // namespace tessera::archive::fit
