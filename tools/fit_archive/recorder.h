#pragma once

#include "tools/fit_archive/examples.h"

namespace tessera::archive::fit {

// Stands in for the range coder, and keeps a random share of the values that pass.
class Recorder {
 public:
  Recorder(size_t count, uint32_t seed) : count_(count), random_(seed) { examples_.reserve(count); }

  void keep_one_in(uint32_t count) { one_in_ = count; }
  bool full() const { return examples_.size() == count_; }
  std::vector<Example> take() { return std::move(examples_); }

  static bool code(bool bit, uint32_t /*chance*/) { return bit; }

  [[gnu::noinline]] void note_value(int role, const Forecast& forecast, Setting setting, int step,
                                    int level) {
    keeping_ = !full() && random_() % one_in_ == 0;
    if (!keeping_) return;
    Example& example = examples_.emplace_back();
    example.inputs = forecast.inputs;
    example.guesses = forecast.guesses;
    example.target = static_cast<float>(level - forecast.base / (4.0 * step));
    example.step = step;
    example.shape = setting.shape;
    example.mood = setting.mood;
    example.role = role;
    example.place = forecast.place;
  }

  void note_decision(int node, bool bit) {
    if (!keeping_) return;
    Example& example = examples_.back();
    example.decisions.at(example.decision_count++) = 2 * node + bit;
  }

 private:
  size_t count_;
  std::minstd_rand random_;
  uint32_t one_in_ = 1;
  bool keeping_ = false;
  std::vector<Example> examples_;
};

}  // namespace tessera::archive::fit
