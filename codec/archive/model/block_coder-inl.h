// Turns blocks into binary decisions with their chances, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_BLOCK_CODER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_BLOCK_CODER_INL_H
#undef TESSERA_ARCHIVE_BLOCK_CODER_INL_H
#else
#define TESSERA_ARCHIVE_BLOCK_CODER_INL_H
#endif

#include "codec/archive/model/block_context-inl.h"
#include "codec/archive/model/chances-inl.h"
#include "codec/archive/model/shrink_luma-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

// By a mean's sixteenths, and by whether it is nearest to another level than zero.
inline constexpr std::array<uint8_t, 32> kFractionOfLean = [] {
  std::array<uint8_t, 32> fractions{};
  for (int i = 0; i < 32; ++i) fractions[i] = i < 16 ? i : 8 + (i + 8) % 16 / 2;
  return fractions;
}();

inline constexpr std::array<uint8_t, kScales> kShiftOfScale = [] {
  std::array<uint8_t, kScales> shifts{};
  for (int scale = 10; scale < kScales; ++scale) shifts[scale] = (scale - 10) / 3;
  return shifts;
}();

// `Coder` is a RangeEncoder, a RangeDecoder, or the fitting tool's recorder, which also has the
// function note_value(). A block that is to be decoded must be zero.
template <typename Coder, bool kChroma>
class BlockCoder {
 public:
  BlockCoder(StripState& state, size_t component, Coder& coder)
      : coder_(coder),
        role_(std::min<int>(component, kRoles - 1)),
        priors_(state.priors()),
        first_layer_(state.first_layer()),
        learned_(state.learned()),
        quantiser_(state.quantiser(component)) {}

  [[gnu::flatten]] void code(const Neighbours& near, BlockState& state, Block& block) {
    BlockContext<kChroma> context(near, quantiser_, state);
    const int extent = code_extent(context, block);
    context.set_extent(extent);
    for (int diagonal = extent; diagonal >= 0; --diagonal) {
      code_diagonal(context, diagonal, diagonal == extent && extent > 0, block);
    }
    context.finish();
  }

 private:
  static constexpr bool kDecoding = std::is_same_v<Coder, RangeDecoder>;
  static constexpr bool kRecording = requires { &Coder::note_value; };

  // How one value is coded. Nothing here depends on another of its diagonal, except by the debt,
  // so the processor can work on them all at once.
  struct Odds {
    std::array<Eight, 2> chances;
    Bounds bounds = {0, 0, 0, 0, 0, 0, 0, 0, 0, 1 << kChanceBits};
    int flip;    // the sign of the mean
    int centre;  // the magnitude of the level nearest to it
    int shift;   // of a distance, to give a size
    Setting setting;
    // Once it is coded:
    int size;
    bool up;
    uint8_t low;  // its first low bit plus one, or 0
  };

  void code_diagonal(BlockContext<kChroma>& context, int diagonal, bool is_last, Block& block) {
    const int least = std::max(0, diagonal - 7);
    const int end = std::min(diagonal, 7) + 1;
    const int place_0 = 8 * diagonal;
    context.describe(diagonal, forecast_);
    run_network(least, end, place_0);
    const Lanes means = blend_guesses(diagonal);
    for (int u = least; u < end && !is_last; ++u) set_odds(u, place_0 - 7 * u, 0);
    Eight levels{};
    bool paid = false;
    for (int u = least; u < end; ++u) {
      const int place = place_0 - 7 * u;
      if (is_last) set_odds(u, place, paid ? kPaid : end - u);
      levels[u] = block[place] = code_level(u, place, block[place]);
      paid |= levels[u] != 0;
    }
    context.add(diagonal, load(levels), means);
    // Learning from one coefficient of each diagonal gains nearly as much as from all.
    learned_.turn += 157;
    const int pupil = least + (learned_.turn * (end - least) >> 8);
    const int place = place_0 - 7 * pupil;
    learn_from(
        pupil, place, outcome_of(odds_[pupil]),
        learned_.biases.by_shape[family_of(kChroma, place)][odds_[pupil].setting.shape].data());
  }

  // For the lanes from `least` to before `end`. The place of lane u is `place_0` - 7u.
  void run_network(int least, int end, int place_0) {
    take_logs<input_count(kChroma)>(forecast_.inputs);
    for (int u = least; u < end; ++u) {
      const int place = place_0 - 7 * u;
      activate<input_count(kChroma)>(forecast_.inputs, u,
                                     first_layer_.weights[kChroma][kZoneOfPlace[place]],
                                     first_layer_.offsets[role_][place], forecast_.hidden[u]);
    }
    for (int u = least; u < end; ++u) {
      const int place = place_0 - 7 * u;
      conclude(forecast_.hidden[u], learned_.weights[role_][kZoneOfPlace[place]],
               priors_.places[role_][place].outputs, forecast_.outputs[u]);
    }
  }

  Lanes blend_guesses(int diagonal) {
    Lanes sum = splat(0);
    for (int at = 0; at < kGuesses; at += 8) {
      Rows gates;
#pragma GCC unroll 8
      for (int u = 0; u < 8; ++u) gates[u] = load(&forecast_.outputs[u][at]);
      transpose(gates);
#pragma GCC unroll 8
      for (int i = 0; i < 8; ++i) {
        sum = sum + multiply(at_least(gates[i], -INT16_MAX), load(forecast_.guesses[at + i]));
      }
    }
    const Lanes values = sum + sum + load(forecast_.origin);
    const Lanes means =
        multiply(values, load(quantiser_.inverses[diagonal % 8])) & load(kLanesOf[diagonal]);
    store(means, forecast_.means);
    return means;
  }

  Lanes odds_at(int lane, int place, int half) const {
    const Lanes outputs = load(&forecast_.outputs[lane][kGuesses + 8 * half]);
    return saturated_sum(saturated_sum(outputs, outputs),
                         load(&learned_.biases.by_place[role_][place][8 * half]));
  }

  static Outcome outcome_of(const Odds& odds) {
    const auto& [visited, ones] = kSideOutcomes[std::min(odds.size, 2)][odds.up][odds.low];
    return {{kFirstLanes[odds.size + 1], visited}, {kFirstLanes[odds.size], ones}};
  }

  // An extent has no `by_shape`.
  void learn_from(int lane, int place, const Outcome& outcome, int16_t* by_shape) {
    learned_.dither = (learned_.dither + 2531) & 4095;
    const Lanes dither = splat(learned_.dither);
    int16_t* const by_place = learned_.biases.by_place[role_][place].data();
    std::array<int16_t, kNodes> coarse;
#pragma GCC unroll 2
    for (int half = 0; half < 2; ++half) {
      const int at = 8 * half;
      const Lanes errors = errors_of(load(odds_[lane].chances[half]), load(outcome.visited[half]),
                                     load(outcome.ones[half]));
      store(shift_right<12>(errors + dither) * splat(64), &coarse[at]);
      const Lanes steps = shift_right<9>(errors + shift_right<3>(dither));
      store(saturated_sum(load(by_place + at), steps), by_place + at);
      if (by_shape != nullptr) store(saturated_sum(load(by_shape + at), steps), by_shape + at);
    }
    learn(forecast_.hidden[lane], coarse, learned_.weights[role_][kZoneOfPlace[place]]);
  }

  int code_extent(const BlockContext<kChroma>& context, const Block& block) {
    int16_t extent = 0;
    if constexpr (!kDecoding) {
      for (int16_t place = 0; place < 64; ++place) {
        extent = std::max<int16_t>(extent, block[place] != 0 ? (place >> 3) + (place & 7) : 0);
      }
    }
    context.describe_extent(forecast_.inputs);
    run_network(0, 1, kExtentPlace);
    auto& chances = odds_[0].chances;
    for (int half = 0; half < 2; ++half)
      store(chances_of(odds_at(0, kExtentPlace, half)), chances[half]);
    Outcome outcome;
    int node = 1;
    for (int position = 3; position >= 0; --position) {
      const int half = (node - 1) / 8;
      const int lane = (node - 1) % 8;
      const bool bit = coder_.code((extent >> position & 1) != 0, chances[half][lane] | 1);
      outcome.visited[half][lane] = -1;
      outcome.ones[half][lane] = -bit;
      node = 2 * node + bit;
    }
    if (node == 31) throw_damaged("a block's extent is out of range");
    if constexpr (kRecording) coder_.note_value(role_, kExtentPlace, forecast_, {}, 1, 0, outcome);
    learn_from(0, kExtentPlace, outcome, nullptr);
    return node - 16;
  }

  void set_odds(int lane, int place, int debt) {
    Odds& odds = odds_[lane];
    const int mean = forecast_.means[lane];
    odds.flip = mean >> 31 | 1;
    const unsigned lean = odds.flip * mean;
    odds.centre = static_cast<int>(lean + 8) >> 4;
    const int fraction = kFractionOfLean[lean % 16 + 16 * (odds.centre > 0)];
    // The spread about the mean, in thirds of an octave.
    const int scale =
        std::clamp((3 * forecast_.outputs[lane][kScaleOutput] >> 10) + 12, 0, kScales - 1);
    odds.shift = kShiftOfScale[scale];
    const int shape = scale * kFractions + fraction;
    odds.setting = {shape, debt};
    const int family = family_of(kChroma, place);
    const int16_t* by_shape = learned_.biases.by_shape[family][shape].data();
#pragma GCC unroll 2
    for (int half = 0; half < 2; ++half) {
      Lanes sum = saturated_sum(odds_at(lane, place, half), load(by_shape + 8 * half));
      if (debt > 0) sum = saturated_sum(sum, load(&priors_.by_debt[family][debt][8 * half]));
      const Lanes chances = chances_of(sum);
      store(chances, odds.chances[half]);
      if (half == 0) set_bounds(chances, odds.bounds);
    }
  }

  // Only large values take a branch, since a processor can't foresee the others.
  int16_t code_level(int lane, int place, int level) {
    Odds& odds = odds_[lane];
    const int shift = odds.shift;
    const int offset = odds.flip * level - odds.centre;
    const int beyond = std::abs(offset) - 1;
    int size = std::min((beyond >> shift) + 1, kEscapeSize);
    if constexpr (kDecoding) size = size_at(coder_.position(), odds.bounds);
    coder_.code_symbol(size, odds.bounds);
    const int differs = size > 0;
    const int is_far = size > 1;
    const bool up = coder_.code(offset > 0, (odds.chances[1][kSideNode + is_far] | 1) & -differs);
    int high = size - 1;
    if (size == kEscapeSize) [[unlikely]] {
      high += code_escape((beyond >> shift) - high);
    }
    int low = 0;
    if (shift > 0) {
      const bool bit = coder_.code(differs & beyond >> (shift - 1),
                                   (odds.chances[1][kLowBitNode + is_far] | 1) & -differs);
      low = 1 + bit;
      high = 2 * high + bit;
      for (int position = shift - 2; position >= 0; --position) {
        high = 2 * high + coder_.code(differs & beyond >> position, kEvenChance & -differs);
      }
    }
    const int distance = (high + 1) & -differs;

    odds.size = size;
    odds.up = up;
    odds.low = low;
    if constexpr (kRecording) {
      coder_.note_value(role_, place, forecast_, odds.setting, quantiser_.by_place[place / 8][lane],
                        level, outcome_of(odds));
    }
    return static_cast<int16_t>(odds.flip * (odds.centre + (2 * up - 1) * distance));
  }

  // An Exp-Golomb code.
  int code_escape(int value) {
    int size = 0;
    while (coder_.code((value + 1) >> (size + 1) != 0, kEvenChance)) {
      if (++size > 17) throw_damaged("a coefficient is out of range");
    }
    int sum = 1;
    while (size-- > 0) sum = 2 * sum + coder_.code(((value + 1) >> size & 1) != 0, kEvenChance);
    return sum - 1;
  }

  Forecast forecast_{};
  std::array<Odds, 8> odds_{};
  Coder& coder_;
  const int role_;
  const Priors& priors_;
  const FirstLayer& first_layer_;
  Learned& learned_;
  const Quantiser& quantiser_;
};

template <typename Coder, bool kChroma>
void code_component(StripState& state, size_t component, McuRow& row, Coder& coder) {
  BlockCoder<Coder, kChroma> blocks(state, component, coder);
  for (int y = 0; y < state.frame().components[component].down; ++y) {
    if (const auto job = state.start_line(component)) shrink_luma(state, row, y, *job);
    const std::span<Block> line = row.line(component, y);
    for (size_t x = 0; x < line.size(); ++x) {
      blocks.code(state.neighbours(x), state.block(x), line[x]);
    }
  }
}

template <typename Coder>
void code_row(StripState& state, McuRow& row, Coder& coder) {
  code_component<Coder, false>(state, 0, row, coder);
  for (size_t component = 1; component < state.frame().components.size(); ++component) {
    code_component<Coder, true>(state, component, row, coder);
  }
}

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
