// Turns blocks into binary decisions with their chances, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_BLOCK_CODER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_BLOCK_CODER_INL_H
#undef TESSERA_ARCHIVE_BLOCK_CODER_INL_H
#else
#define TESSERA_ARCHIVE_BLOCK_CODER_INL_H
#endif

#include "codec/archive/model/forecast.h"
#include "codec/archive/model/kernels-inl.h"
#include "codec/archive/model/range_coder.h"
#include "codec/archive/model/strip_state.h"
#include "codec/archive/scans/mcu_row.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

// `Coder` is a RangeEncoder, a RangeDecoder, or the fitting tool's recorder, which also has the
// functions note_decision() and note_value(). A block that is to be decoded must be zero.
template <typename Coder, bool kChroma>
class BlockCoder {
 public:
  BlockCoder(StripState& state, size_t component, Coder& coder)
      : coder_(coder),
        role_(std::min<int>(component, kRoles - 1)),
        priors_(state.priors()),
        learned_(state.learned()),
        quantiser_(state.quantiser(component)) {}

  [[gnu::flatten]] void code(const Neighbours& near, BlockState& state, Block& block) {
    BlockContext<kChroma> context(near, quantiser_, state);
    const int extent = code_extent(context, block);
    context.set_extent(extent);
    bool owes_value = extent > 0;  // the last diagonal has a coefficient that isn't zero
    for (int diagonal = extent; diagonal >= 0; --diagonal) {
      const int first = std::max(0, diagonal - 7);
      const int count = std::min(diagonal, 7) - first + 1;
      foresee(context, diagonal, first, count);
      drift_ = 0;
      for (int i = 0; i < count; ++i) {
        const Forecast& forecast = forecasts_[i];
        int16_t& level = block[forecast.place];
        level = code_level(forecast, owes_value ? count - i : 0, level);
        owes_value &= level == 0;
        context.add(first + i, diagonal - first - i, level, forecast.mean);
      }
      owes_value = false;
      context.end_diagonal(diagonal);
    }
    context.finish();
  }

 private:
  static constexpr int kLongestUnary = 16;
  static constexpr bool kDecoding = std::is_same_v<Coder, RangeDecoder>;
  static constexpr bool kRecording = requires { &Coder::note_value; };

  // The numbers behind one value's decisions, each indexed by node.
  struct Mix {
    const Hidden& hidden;
    Table<int16_t, kNodes, kHidden>& mixers;
    uint32_t* by_place;
    uint32_t* by_mood;  // null for an extent
    uint32_t* by_shape;
  };

  void foresee(const BlockContext<kChroma>& context, int diagonal, int first, int count) {
    const std::span forecasts(forecasts_.data(), count);
    for (int u = first; Forecast & forecast : forecasts) {
      forecast.place = 8 * (diagonal - u) + u;
      context.describe(u, diagonal - u, has_mean(forecast.place), forecast.inputs,
                       forecast.guesses);
      ++u;
    }
    for (Forecast& forecast : forecasts) kernels::take_logs(forecast.inputs);
    for (Forecast& forecast : forecasts) activate(forecast);
    for (Forecast& forecast : forecasts) {
      const int place = forecast.place;
      const ZoneWeights<int16_t>& zone = priors_.zones[kChroma][kZoneOfPlace[place]];
      const int octaves =
          (kernels::dot(forecast.hidden, zone.scale) >> 11) + priors_.scales[role_][place];
      forecast.scale = std::clamp((3 * octaves >> 10) + 12, 0, kScales - 1);
      forecast.mean = forecast.base = 0;
      if (!has_mean(place)) continue;
      forecast.base = context.base(place);
      const int64_t value = int64_t{1024} * forecast.base +
                            kernels::blend(forecast.hidden, zone.gates,
                                           priors_.places[role_][place].gates, forecast.guesses);
      forecast.mean = static_cast<int>((value * quantiser_.inverses[place] + (1 << 27)) >> 28);
    }
  }

  static bool has_mean(int place) { return zone_has_mean(kChroma, kZoneOfPlace[place]); }

  void activate(Forecast& forecast) const {
    const int zone = kZoneOfPlace[forecast.place];
    kernels::activate(forecast.inputs, input_count(kChroma, zone),
                      priors_.zones[kChroma][zone].hidden,
                      priors_.places[role_][forecast.place].hidden, forecast.hidden);
  }

  Mix mix_for(const Forecast& forecast) const {
    return {forecast.hidden, learned_.mixers[role_][kZoneOfPlace[forecast.place]],
            learned_.biases.by_place[role_][forecast.place].data(), nullptr, nullptr};
  }

  int code_extent(const BlockContext<kChroma>& context, const Block& block) {
    int16_t extent = 0;
    if constexpr (!kDecoding) {
      for (int16_t place = 0; place < 64; ++place) {
        extent = std::max<int16_t>(extent, block[place] != 0 ? (place >> 3) + (place & 7) : 0);
      }
    }
    Forecast& forecast = forecasts_[0];
    forecast.place = kExtentPlace;
    context.describe_extent(forecast.inputs);
    kernels::take_logs(forecast.inputs);
    activate(forecast);
    if constexpr (kRecording) coder_.note_value(role_, forecast, {}, 1, extent);
    const Mix mix = mix_for(forecast);
    int node = 1;
    for (int bit = 3; bit >= 0; --bit) {
      node = 2 * node + decide<false>(mix, node, (extent >> bit & 1) != 0);
    }
    if (node == 31) throw container::damaged_stream("a block's extent is out of range");
    return node - 16;
  }

  // `chances_left` counts the places from here on in a last diagonal that is all zeros so far.
  int16_t code_level(const Forecast& forecast, int chances_left, int level) {
    const int flip = forecast.mean < 0 ? -1 : 1;
    const int lean = std::abs(forecast.mean);
    const int centre = (lean + 8) >> 4;
    const int fraction = centre == 0 ? lean : 8 + (lean + 8) % 16 / 2;
    const Setting setting = {
        .shape = forecast.scale * kFractions + fraction,
        .mood = chances_left > 0 ? 11 + chances_left : std::clamp(drift_ >> 13, -6, 5) + 6};
    if constexpr (kRecording) {
      coder_.note_value(role_, forecast, setting, quantiser_.steps[forecast.place], level);
    }
    const int family = family_of(kChroma, forecast.place);
    Mix mix = mix_for(forecast);
    mix.by_mood = learned_.biases.by_mood[family][setting.mood].data();
    mix.by_shape = learned_.biases.by_shape[family][setting.shape].data();

    const int shift = std::max(forecast.scale - 10, 0) / 3;
    const int nodes = shift > 0 ? kNodes / 2 : 0;
    const int offset = flip * level - centre;
    const bool must_differ = chances_left == 1 && centre == 0;
    if (!must_differ && !decide_size(mix, nodes, offset != 0)) {
      return static_cast<int16_t>(flip * centre);
    }
    const bool up = has_mean(forecast.place) ? decide(mix, nodes + 1, offset > 0)
                                             : coder_.code(offset > 0, kEvenChance);
    const int distance = 1 + code_distance(mix, shift, std::abs(offset) - 1);
    return static_cast<int16_t>(flip * (centre + (2 * up - 1) * distance));
  }

  // The high part in unary, and then `shift` low bits, of which only the first is modelled.
  int code_distance(const Mix& mix, int shift, int distance) {
    const int first_node = shift > 0 ? 10 : 2;
    const int last_node = shift > 0 ? 13 : 7;
    int high = 0;
    while (decide_size(mix, std::min(first_node + high, last_node), distance >> shift > high)) {
      if (++high < kLongestUnary) continue;
      high += code_escape((distance >> shift) - high);
      break;
    }
    if (shift == 0) return high;
    const bool bit = decide(mix, high == 0 ? 14 : 15, (distance >> (shift - 1) & 1) != 0);
    return code_plain_bits(2 * high + bit, shift - 1, distance);
  }

  // An Exp-Golomb code.
  int code_escape(int value) {
    int size = 0;
    while (coder_.code((value + 1) >> (size + 1) != 0, kEvenChance)) {
      if (++size > 20) throw container::damaged_stream("a coefficient is out of range");
    }
    return code_plain_bits(1, size, value + 1) - 1;
  }

  // Appends the low `count` bits of `value` to `prefix`.
  int code_plain_bits(int prefix, int count, int value) {
    while (count-- > 0) prefix = 2 * prefix + coder_.code((value >> count & 1) != 0, kEvenChance);
    return prefix;
  }

  // A decision in which a one means a larger distance.
  bool decide_size(const Mix& mix, int node, bool bit) {
    bit = decide(mix, node, bit);
    drift_ += last_miss_;
    return bit;
  }

  template <bool kLevel = true>
  bool decide(const Mix& mix, int node, bool bit) {
    uint32_t sum = (kernels::dot(mix.hidden, mix.mixers[node]) >> 5) + mix.by_place[node] + 512;
    if constexpr (kLevel) sum += mix.by_mood[node] + mix.by_shape[node & 7];
    const int odds = std::clamp(static_cast<int32_t>(sum) >> 10, -kMostOdds, kMostOdds);
    const int chance = kChanceOfOdds[kMostOdds + odds];
    if constexpr (kRecording) coder_.note_decision(node, bit);
    bit = coder_.code(bit, chance);

    last_miss_ = (bit << kChanceBits) - chance;
    const uint32_t dither = 13 * ++learned_.decisions % 32;
    kernels::learn(mix.hidden, last_miss_, dither, mix.mixers[node]);
    const int step = (last_miss_ + 64) >> 7;
    mix.by_place[node] += step;
    if constexpr (kLevel) {
      mix.by_mood[node] += step;
      mix.by_shape[node & 7] += step;
    }
    return bit;
  }

  Coder& coder_;
  const int role_;
  const Priors& priors_;
  Learned& learned_;
  const Quantiser& quantiser_;
  std::array<Forecast, 8> forecasts_{};
  int last_miss_ = 0;
  int drift_ = 0;  // how much larger than foreseen this diagonal's coefficients have been
};

template <typename Coder, bool kChroma>
void code_component(StripState& state, size_t component, McuRow& row, Coder& coder) {
  BlockCoder<Coder, kChroma> blocks(state, component, coder);
  for (int y = 0; y < state.frame().components[component].down; ++y) {
    state.start_line(component);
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
