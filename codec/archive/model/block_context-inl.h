// Describes a block to the network, once for each SIMD target.
#if defined(TESSERA_ARCHIVE_BLOCK_CONTEXT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESSERA_ARCHIVE_BLOCK_CONTEXT_INL_H
#undef TESSERA_ARCHIVE_BLOCK_CONTEXT_INL_H
#else
#define TESSERA_ARCHIVE_BLOCK_CONTEXT_INL_H
#endif

#include "codec/archive/model/forecast.h"
#include "codec/archive/model/surface-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

// Sums up what is known when each part of a block is coded. The extent comes first, and then the
// diagonals from there down to the DC. No coefficient's description depends on another of its
// diagonal, so they are all described at once.
template <bool kChroma>
class BlockContext {
 public:
  BlockContext(const Neighbours& near, const Quantiser& quantiser, BlockState& state)
      : near_(near),
        quantiser_(quantiser),
        state_(state),
        surface_(near.has_above ? &near.above->surface : nullptr,
                 near.has_left ? &near.left->surface : nullptr, state.surface),
        columns_(blank_lines()),
        rows_(blank_lines()),
        next_rows_misses_(splat(0)) {
#pragma GCC unroll 10
    for (size_t i = 0; i < average_.rows.size(); ++i) {
      const Lanes left = load(near.left->average.rows[i]);
      store(shift_right<2>(left + left + load(near.above->average.rows[i]) +
                           load(near.above_right->average.rows[i])),
            average_.rows[i]);
    }
    clear(state.misses.rows);
    state.row_misses = {};
    for (size_t i = 0; i < 2 && kChroma; ++i) {
      const Fit& above = near.above->fits[i];
      const Fit& left = near.left->fits[i];
      near_fits_[i] = {above.product + left.product, above.square + left.square};
      near_slopes_[i] = near_fits_[i].slope();
      const BlockState& guide = *near.guides[i].block;
      guide_stir_[i] = 512 * (guide.misses.total(kBlock) + 2) / (guide.average.total(kBlock) + 16);
    }
  }

  void describe_extent(Inputs& in) const {
    const auto put = [&](int index, int value) {
      in[index / 2][index % 2] = static_cast<int16_t>(value);
    };
#pragma GCC unroll 16
    for (int i = 0; i < 16; ++i) put(i, average_.total(i));
    for (int at = 16; const int total : {kExtent, kBlock}) {
      put(at++, near_.above->misses.total(total));
      put(at++, near_.left->misses.total(total));
      put(at++, near_.above_left->misses.total(total) + near_.above_right->misses.total(total));
    }
    put(22, near_.above->misses.rows[0][0] + near_.left->misses.rows[0][0]);
    put(23, quantiser_.by_place[1][1]);
    for (int i = 0; i < 2 && kChroma; ++i) {
      const BlockState& guide = *near_.guides[i].block;
      put(24 + 4 * i, guide.misses.total(kExtent));
      put(25 + 4 * i, guide.average.total(kExtent));
      put(26 + 4 * i, guide.misses.total(kBlock));
      put(27 + 4 * i, guide_stir_[i]);
    }
  }

  void set_extent(int extent) { extent_ = extent; }

  void describe(int diagonal, Forecast& forecast) const {
    const int row = diagonal % 8;
    Inputs& in = forecast.inputs;
    const Lanes lower = diagonal > 0 ? beside(diagonal - 1) : splat(0);
    store_pairs(load(near_.above->misses.rows[row]), load(near_.left->misses.rows[row]), in[0]);
    store_pairs(
        load(near_.above_left->misses.rows[row]) + load(near_.above_right->misses.rows[row]),
        load(average_.rows[row]), in[1]);
    store_pairs(load(quantiser_.steps[row]), lower + from_lane_before(lower), in[2]);
    store_pairs(columns_.last_miss, columns_.misses, in[3]);
    store_pairs(columns_.expected, rows_.last_miss, in[4]);
    store_pairs(rows_.misses, rows_.expected, in[5]);
    store_pairs(from_lane_before(columns_.misses) + from_lane_after(rows_.misses),
                from_lane_after(columns_.misses) + next_rows_misses_, in[6]);
    store_pairs(splat(recent_misses_), splat(recent_expected_), in[7]);
    store_pairs(splat(4 * (extent_ - diagonal)), splat(total_misses_ >> 1), in[8]);
    store_pairs(load(near_.above->column_misses), load(near_.left->row_misses.along(diagonal)),
                in[9]);
    guess_from_neighbours(diagonal, forecast);
    if constexpr (kChroma) guess_from_guides(row, forecast);
  }

  // `levels` and `means` have zeros outside the diagonal.
  void add(int diagonal, Lanes levels, Lanes means) {
    const int row = diagonal % 8;
    const Lanes lanes = load(kLanesOf[diagonal]);
    const Lanes sixteenths = shift_left<4>(levels);
    const Lanes misses = at_most(magnitude(shift_right<1>(sixteenths - means)), kMostMiss);
    const Lanes expected =
        shift_right<1>(beside(diagonal) + (shift_right<2>(load(average_.rows[row])) & lanes));
    const Lanes values = sixteenths * load(quantiser_.steps[row]);
    store(load(state_.misses.rows[row]) + misses, state_.misses.rows[row]);
    const Lanes detail = surface_.add(diagonal, values);

    columns_ = extended(columns_, lanes, misses, expected, values);
    const Lines rows = extended(rows_, lanes, misses, expected, values);
    if (diagonal < 8) state_.row_misses[diagonal] = first(rows.misses);
    next_rows_misses_ = rows.misses;
    rows_ = {from_lane_after(rows.last_miss), from_lane_after(rows.misses),
             from_lane_after(rows.expected), from_lane_after(rows.last_value),
             from_lane_after(rows.value_before)};
    if (diagonal == 0) return;

    const int sum = dot(misses, splat(1));
    state_.misses.total(diagonal) = std::min(sum, kMostMiss);
    total_misses_ += sum;
    recent_misses_ = (recent_misses_ >> 1) + sum;
    recent_expected_ = (recent_expected_ >> 1) + dot(expected, splat(1));
    for (size_t i = 0; i < 2 && kChroma; ++i) {
      const Lanes guide = shift_right<2>(load((*near_.guides[i].detail)[row])) & lanes;
      own_fits_[i].product += dot(guide, shift_right<2>(detail));
      own_fits_[i].square += dot(guide, guide);
      own_slopes_[i] = own_fits_[i].slope();
    }
  }

  void finish() {
    surface_.finish();
    state_.misses.total(kBlock) = std::min(total_misses_ >> 2, kMostMiss);
    state_.misses.total(kExtent) = 4 * extent_;
#pragma GCC unroll 10
    for (size_t i = 0; i < average_.rows.size(); ++i) {
      store(shift_right<2>(load(average_.rows[i]) * splat(3)) +
                shift_left<1>(load(state_.misses.rows[i])),
            state_.average.rows[i]);
    }
    store(columns_.misses, state_.column_misses);
    for (size_t i = 0; i < 2 && kChroma; ++i) {
      state_.fits[i] = {own_fits_[i].product + (near_fits_[i].product >> 2),
                        own_fits_[i].square + (near_fits_[i].square >> 2)};
    }
  }

 private:
  static constexpr int kBlock = Misses::kBlock;
  static constexpr int kExtent = Misses::kExtent;

  // The coefficients so far in the column, or the row, of each of the next diagonal's.
  struct Lines {
    Lanes last_miss;
    Lanes misses;    // fading
    Lanes expected;  // the same sum over the neighbours' misses
    Lanes last_value;
    Lanes value_before;
  };

  static Lines blank_lines() { return {splat(0), splat(0), splat(0), splat(0), splat(0)}; }

  static Lines extended(const Lines& lines, Lanes lanes, Lanes misses, Lanes expected,
                        Lanes values) {
    return {misses, lines.misses - (shift_right<2>(lines.misses) & lanes) + misses,
            lines.expected - shift_right<2>(lines.expected) + expected, values, lines.last_value};
  }

  Lanes beside(int diagonal) const {
    const int row = diagonal % 8;
    return (load(near_.above->misses.rows[row]) + load(near_.left->misses.rows[row])) &
           load(kLanesOf[diagonal]);
  }

  Lanes in_sixteenths(Lanes values, int row) const {
    return multiply(magnitude(values), load(quantiser_.inverses[row]));
  }

  void guess_from_neighbours(int diagonal, Forecast& forecast) const {
    const int row = diagonal % 8;
    auto& guesses = forecast.guesses;
    const Lanes origin = surface_.origin(diagonal);
    const Join top = surface_.top();
    const Join side = surface_.side(diagonal);
    const Lanes above = load(near_.above->surface.values[row]) - origin;
    const Lanes left = load(near_.left->surface.values[row]) - origin;
    const Lanes top_gap = near_.has_above ? shift_left<2>(top.gap) - origin : splat(0);
    const Lanes side_gap = near_.has_left ? shift_left<2>(side.gap) - origin : splat(0);
    store(origin, forecast.origin);
    store(top_gap, guesses[0]);
    store(shift_left<2>(top.outer_slope), guesses[1]);
    store(shift_left<2>(top.inner_slope), guesses[2]);
    store(above, guesses[3]);
    store(side_gap, guesses[4]);
    store(shift_left<2>(side.outer_slope), guesses[5]);
    store(shift_left<2>(side.inner_slope), guesses[6]);
    store(left, guesses[7]);
    store(columns_.value_before, guesses[8]);
    store(rows_.value_before, guesses[9]);
    store(load(near_.above_left->surface.values[row]) - origin, guesses[10]);
    store(load(near_.above_right->surface.values[row]) - origin, guesses[11]);
    if constexpr (!kChroma) {
      store(columns_.last_value, guesses[12]);
      store(rows_.last_value, guesses[13]);
      store(load(near_.above->surface.detail[row]), guesses[14]);
      store(load(near_.left->surface.detail[row]), guesses[15]);
    }
    store_pairs(in_sixteenths(top_gap, row), in_sixteenths(side_gap, row), forecast.inputs[10]);
    store_pairs(in_sixteenths(above, row), in_sixteenths(left, row), forecast.inputs[11]);
  }

  void guess_from_guides(int row, Forecast& forecast) const {
    for (size_t i = 0; i < 2; ++i) {
      const Lanes guide = load((*near_.guides[i].detail)[row]);
      const Lanes by_neighbours = shift_left<2>(multiply(guide, splat(32 * near_slopes_[i])));
      const Lanes by_block = shift_left<2>(multiply(guide, splat(32 * own_slopes_[i])));
      store(by_neighbours, forecast.guesses[12 + 2 * i]);
      store(by_block, forecast.guesses[13 + 2 * i]);
      store_pairs(in_sixteenths(guide, row), in_sixteenths(by_neighbours + by_block, row),
                  forecast.inputs[12 + 2 * i]);
      store_pairs(in_sixteenths(by_neighbours - by_block, row), splat(guide_stir_[i]),
                  forecast.inputs[13 + 2 * i]);
    }
  }

  const Neighbours& near_;
  const Quantiser& quantiser_;
  BlockState& state_;
  SurfaceBuilder surface_;
  Lines columns_;
  Lines rows_;
  Lanes next_rows_misses_;
  Misses average_;
  int extent_ = 0;
  int recent_misses_ = 0;
  int recent_expected_ = 0;
  int total_misses_ = 0;
  std::array<Fit, 2> near_fits_{};
  std::array<Fit, 2> own_fits_{};
  std::array<int, 2> near_slopes_{};
  std::array<int, 2> own_slopes_{};
  std::array<int, 2> guide_stir_{};  // how busy the guide is here, against its surroundings
};

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
