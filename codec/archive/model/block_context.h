#pragma once

#include <cstdlib>

#include "codec/archive/model/block_state.h"
#include "codec/archive/model/plain_kernels.h"

namespace tessera::archive {

struct Quantiser {
  std::array<uint16_t, 64> steps{};
  std::array<uint32_t, 64> inverses{};  // 2^20 / step
};

// The same part of the picture in a component that is already coded.
struct Guide {
  const Spectrum* detail;
  const BlockState* block;  // the first of those that it covers
};

// No pointer is null: another neighbour, or else a blank block, stands in for a missing one.
struct Neighbours {
  const BlockState* above;
  const BlockState* left;
  const BlockState* above_left;
  const BlockState* above_right;
  bool has_above;
  bool has_left;
  std::array<Guide, 2> guides;  // the first component, and the one before this
};

// Sums up, for the network, what is known when each part of a block is coded. The extent comes
// first, and then the diagonals from there down to the DC. No coefficient's description depends on
// another of its diagonal, so the network can run on them all at once.
template <bool kChroma>
class BlockContext {
 public:
  BlockContext(const Neighbours& near, const Quantiser& quantiser, BlockState& state)
      : near_(near),
        quantiser_(quantiser),
        state_(state),
        surface_(near.has_above ? &near.above->surface : nullptr,
                 near.has_left ? &near.left->surface : nullptr, state.surface) {
    for (size_t i = 0; i < average_.size(); ++i) {
      average_[i] = static_cast<uint16_t>(2 * near.left->average[i] + near.above->average[i] +
                                          near.above_right->average[i]) >>
                    2;
      beside_[i] = near.above->misses[i] + near.left->misses[i];
    }
    state.misses = {};
    for (size_t i = 0; i < 2 && kChroma; ++i) {
      const Fit& above = near.above->fits[i];
      const Fit& left = near.left->fits[i];
      near_fits_[i] = {above.product + left.product, above.square + left.square};
      near_slopes_[i] = near_fits_[i].slope();
      const BlockState& guide = *near.guides[i].block;
      guide_stir_[i] = 512 * (guide.misses[kMissSums] + 2) / (guide.average[kMissSums] + 16);
    }
  }

  void describe_extent(Inputs& in) const {
    std::copy_n(&average_[kMissSums], 16, in.begin());
    in[16] = near_.above->misses[kMissExtent];
    in[17] = near_.left->misses[kMissExtent];
    in[18] = corners(kMissExtent);
    in[19] = near_.above->misses[kMissSums];
    in[20] = near_.left->misses[kMissSums];
    in[21] = corners(kMissSums);
    in[22] = beside_[0];
    in[23] = quantiser_.steps[9];
    for (size_t i = 0; i < 2; ++i) {
      const BlockState& guide = *near_.guides[i].block;
      in[24 + 4 * i] = guide.misses[kMissExtent];
      in[25 + 4 * i] = guide.average[kMissExtent];
      in[26 + 4 * i] = guide.misses[kMissSums];
      in[27 + 4 * i] = guide_stir_[i];
    }
  }

  void set_extent(int extent) { extent_ = extent; }

  void describe(int u, int v, bool with_guesses, Inputs& in, Guesses& guesses) const {
    const int place = 8 * v + u;
    const Line& column = columns_[u + 1];
    const Line& row = rows_[v + 1];
    in[0] = near_.above->misses[place];
    in[1] = near_.left->misses[place];
    in[2] = corners(place);
    in[3] = average_[place];
    in[4] = quantiser_.steps[place];
    in[5] = beside_[place - (u > 0)] + beside_[place - 8 * (v > 0)];
    in[6] = column.last_miss;
    in[7] = column.misses;
    in[8] = column.expected;
    in[9] = row.last_miss;
    in[10] = row.misses;
    in[11] = row.expected;
    in[12] = columns_[u].misses + rows_[v].misses;
    in[13] = columns_[u + 2].misses + rows_[v + 2].misses;
    in[14] = recent_misses_;
    in[15] = recent_expected_;
    in[16] = 4 * (extent_ - u - v);
    in[17] = total_misses_ >> 1;
    in[18] = near_.above->column_misses[u];
    in[19] = near_.left->row_misses[v];
    if (!with_guesses) return;
    guess_from_neighbours(u, v, in, guesses);
    if constexpr (kChroma) guess_from_guides(place, in, guesses);
  }

  // What the blend of the guesses is added to.
  int base(int place) const { return place == 0 ? surface_.dc_estimate() : 0; }

  // `mean` was the prediction, in sixteenths of a step.
  void add(int u, int v, int level, int mean) {
    const int place = 8 * v + u;
    const int miss = std::min(std::abs(16 * level - mean) >> 1, kMostMiss);
    const int expected = (beside_[place] + (average_[place] >> 2)) >> 1;
    const int16_t value = saturate(int64_t{4} * level * quantiser_.steps[place]);
    state_.misses[place] = miss;
    columns_[u + 1].add(miss, expected, value);
    rows_[v + 1].add(miss, expected, value);
    diagonal_misses_ += miss;
    diagonal_expected_ += expected;
    surface_.add(u, v, value);
    for (size_t i = 0; i < 2 && kChroma; ++i) {
      const int guide = (*near_.guides[i].detail)[place];
      own_fits_[i].product += guide * state_.surface.detail[place];
      own_fits_[i].square += guide * guide;
    }
  }

  void end_diagonal(int diagonal) {
    if (diagonal == 0) return;
    state_.misses[kMissSums + diagonal] = std::min(diagonal_misses_, kMostMiss);
    total_misses_ += diagonal_misses_;
    recent_misses_ = recent_misses_ / 2 + diagonal_misses_;
    recent_expected_ = recent_expected_ / 2 + diagonal_expected_;
    diagonal_misses_ = diagonal_expected_ = 0;
    for (size_t i = 0; i < 2 && kChroma; ++i) own_slopes_[i] = own_fits_[i].slope();
  }

  void finish() {
    surface_.finish();
    state_.misses[kMissSums] = std::min(total_misses_ >> 2, kMostMiss);
    state_.misses[kMissExtent] = 4 * extent_;
    for (size_t i = 0; i < average_.size(); ++i) {
      state_.average[i] = (static_cast<uint16_t>(3 * average_[i]) >> 2) + 2 * state_.misses[i];
    }
    for (size_t i = 0; i < 8; ++i) {
      state_.column_misses[i] = columns_[i + 1].misses;
      state_.row_misses[i] = rows_[i + 1].misses;
    }
    for (size_t i = 0; i < 2 && kChroma; ++i) {
      state_.fits[i] = {own_fits_[i].product + (near_fits_[i].product >> 2),
                        own_fits_[i].square + (near_fits_[i].square >> 2)};
    }
  }

 private:
  // The coefficients so far in one column or row of the block.
  struct Line {
    uint16_t last_miss = 0;
    uint16_t misses = 0;    // fading
    uint16_t expected = 0;  // the same sum over the neighbours' misses
    int16_t last_value = 0;
    int16_t value_before = 0;

    void add(int miss, int expected_miss, int16_t value) {
      last_miss = miss;
      misses = (3 * misses >> 2) + miss;
      expected = (3 * expected >> 2) + expected_miss;
      value_before = last_value;
      last_value = value;
    }
  };

  uint16_t corners(int index) const {
    return near_.above_left->misses[index] + near_.above_right->misses[index];
  }

  uint16_t in_eighths(int value, int place) const {
    return std::min<uint64_t>(uint64_t{quantiser_.inverses[place]} * std::abs(value) >> 19, 4096);
  }

  void guess_from_neighbours(int u, int v, Inputs& in, Guesses& guesses) const {
    const int place = 8 * v + u;
    const int origin = base(place);
    const SurfaceBuilder::Join top = surface_.top(u);
    const SurfaceBuilder::Join side = surface_.side(v);
    const int above = near_.above->surface.values[place] - origin;
    const int left = near_.left->surface.values[place] - origin;
    const int top_gap = near_.has_above ? top.gap - origin : 0;
    const int side_gap = near_.has_left ? side.gap - origin : 0;
    guesses[0] = top_gap;
    guesses[1] = top.outer_slope;
    guesses[2] = top.inner_slope;
    guesses[3] = above;
    guesses[4] = side_gap;
    guesses[5] = side.outer_slope;
    guesses[6] = side.inner_slope;
    guesses[7] = left;
    guesses[8] = columns_[u + 1].value_before;
    guesses[9] = rows_[v + 1].value_before;
    guesses[10] = near_.above_left->surface.values[place] - origin;
    guesses[11] = near_.above_right->surface.values[place] - origin;
    if constexpr (!kChroma) {
      guesses[12] = columns_[u + 1].last_value;
      guesses[13] = rows_[v + 1].last_value;
      guesses[14] = near_.above->surface.detail[place];
      guesses[15] = near_.left->surface.detail[place];
    }
    in[20] = in_eighths(top_gap, place);
    in[21] = in_eighths(side_gap, place);
    in[22] = in_eighths(above, place);
    in[23] = in_eighths(left, place);
  }

  void guess_from_guides(int place, Inputs& in, Guesses& guesses) const {
    for (size_t i = 0; i < 2; ++i) {
      const int guide = (*near_.guides[i].detail)[place];
      const int by_neighbours = guide * near_slopes_[i] >> 8;
      const int by_block = guide * own_slopes_[i] >> 8;
      guesses[12 + 2 * i] = by_neighbours;
      guesses[13 + 2 * i] = by_block;
      in[24 + 4 * i] = in_eighths(guide, place);
      in[25 + 4 * i] = in_eighths(by_neighbours + by_block, place);
      in[26 + 4 * i] = in_eighths(by_neighbours - by_block, place);
      in[27 + 4 * i] = guide_stir_[i];
    }
  }

  const Neighbours near_;
  const Quantiser& quantiser_;
  BlockState& state_;
  SurfaceBuilder surface_;
  Misses average_;
  Misses beside_;
  std::array<Line, 10> columns_{};  // with a blank one at each end
  std::array<Line, 10> rows_{};
  int extent_ = 0;
  int diagonal_misses_ = 0;
  int diagonal_expected_ = 0;
  int recent_misses_ = 0;
  int recent_expected_ = 0;
  int total_misses_ = 0;
  std::array<Fit, 2> near_fits_{};
  std::array<Fit, 2> own_fits_{};
  std::array<int, 2> near_slopes_{};
  std::array<int, 2> own_slopes_{};
  std::array<int, 2> guide_stir_{};  // how busy the guide is here, against its surroundings
};

}  // namespace tessera::archive
