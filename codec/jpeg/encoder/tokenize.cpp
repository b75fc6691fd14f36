#include "codec/jpeg/encoder/tokenize.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/tokenize.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Ints = hn::CappedTag<int32_t, kLanes>;
using Int = hn::Vec<Ints>;

// A tile's tokens, each still at its coefficient's position. Position 64 holds the end-of-block.
struct alignas(64) SparseTokens {
  std::array<Lanes<int32_t>, 65> tokens;
  std::array<Lanes<int32_t>, 2> nonzero;  // the halves of a mask of AC positions
  Lanes<int32_t> longest_gap;             // from one level to the next, which is a run plus one
};

HWY_INLINE Int load_levels(const int16_t* levels) {
  return hn::PromoteTo(Ints(), hn::Load(hn::Rebind<int16_t, Ints>(), levels));
}

// What a value that isn't zero adds to a token. A float's exponent gives the size category.
HWY_INLINE Int amplitude_of(Int value, Token token) {
  const Ints d;
  const hn::RebindToUnsigned<Ints> words;
  constexpr int kBias = 126;
  const Int exponent =
      hn::ShiftRight<23>(hn::BitCast(d, hn::ConvertTo(hn::RebindToFloat<Ints>(), hn::Abs(value))));
  // A zero would shift by too much.
  const Int unused_bits = hn::And(hn::Set(d, 32 + kBias) - exponent, hn::Set(d, 31));
  const Int low_bits = hn::BitCast(d, hn::Set(words, ~0U) >> hn::BitCast(words, unused_bits));
  const Int bits = hn::And(value + hn::BroadcastSignBit(value), low_bits);
  return hn::ShiftLeft<16>(exponent) + bits + hn::Set(d, static_cast<int>(token) - (kBias << 16));
}

HWY_INLINE Int dc_token(Int difference, int table) {
  const Ints d;
  const Token token = make_token(table, 0);
  return hn::IfThenElse(difference == hn::Zero(d), hn::Set(d, token),
                        amplitude_of(difference, token));
}

// Positions are counted in a token's units of run.
constexpr int kOneRun = 1 << 20;

// A vector is filled more quickly from memory than from a register.
struct PositionMarks {
  int32_t in_runs;
  int32_t in_mask;
};
constexpr auto kMarks = [] {
  std::array<PositionMarks, 64> marks{};
  for (int k = 0; k < 64; ++k) marks[k] = {k * kOneRun, static_cast<int32_t>(1U << k % 32)};
  return marks;
}();

// For each eight lanes, the positions at which any has a level.
HWY_INLINE std::array<uint64_t, kLanes / 8> occupied_positions(const LevelTile& tile) {
  std::array<uint64_t, kLanes / 8> occupied{};
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  for (int i = 0; i < 64 * kLanes; ++i)
    occupied[i % kLanes / 8] |= uint64_t{tile[i / kLanes][i % kLanes] != 0} << i / kLanes;
#else
  const hn::CappedTag<int16_t, kLanes> d;
  // Saturating two levels into one keeps whether either was non-zero, within each 128 bits.
  const auto merge = [&](auto a, auto b) HWY_ATTR {
    const hn::RepartitionToWide<decltype(d)> wide;
    return hn::ReorderDemote2To(d, hn::BitCast(wide, a), hn::BitCast(wide, b));
  };
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    const auto two = [&](int at) HWY_ATTR {
      return merge(hn::Load(d, tile[at] + lane), hn::Load(d, tile[at + 1] + lane));
    };
#pragma GCC unroll 8
    for (int at = 0; at < 64; at += 8) {
      uint8_t bits[8];
      const auto merged = merge(merge(two(at), two(at + 2)), merge(two(at + 4), two(at + 6)));
      hn::StoreMaskBits(d, merged != hn::Zero(d), bits);
      for (size_t i = 0; i < hn::Lanes(d) / 8; ++i)
        occupied[lane / 8 + i] |= uint64_t{bits[i]} << at;
    }
  }
#endif
  return occupied;
}

HWY_INLINE void find_ac_tokens(const LevelTile& tile, int table, SparseTokens& out) {
  const Ints d;
  const auto by_eights = occupied_positions(tile);
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    const uint64_t occupied =
        (by_eights[lane / 8] | by_eights[(lane + hn::Lanes(d) - 1) / 8]) & ~uint64_t{1};
    Int previous = hn::Zero(d);
    Int longest_gap = hn::Zero(d);
    for (int half = 0; half < 2; ++half) {
      Int mask = hn::Zero(d);
      for (auto left = static_cast<uint32_t>(occupied >> 32 * half); left != 0; left &= left - 1) {
        const int position = 32 * half + std::countr_zero(left);
        const Int level = load_levels(tile[position] + lane);
        const auto is_zero = level == hn::Zero(d);
        // A lane with no level here gets a token that nothing reads, and a gap of 0 or less.
        const Int here = hn::IfThenZeroElse(is_zero, hn::Set(d, kMarks[position].in_runs));
        const Int gap = here - previous;
        hn::Store(amplitude_of(level, make_token(table, 0) - kOneRun) + gap, d,
                  &out.tokens[position][lane]);
        previous = hn::Max(previous, here);
        longest_gap = hn::Max(longest_gap, gap);
        mask = hn::Or(mask, hn::IfThenZeroElse(is_zero, hn::Set(d, kMarks[position].in_mask)));
      }
      hn::Store(mask, d, &out.nonzero[half][lane]);
    }
    hn::Store(longest_gap, d, &out.longest_gap[lane]);
    hn::Store(hn::Set(d, make_token(table, kEndOfBlock)), d, &out.tokens[64][lane]);
  }
}

// A run over 15 has spilled out of its token's four bits; this splits it up.
HWY_NOINLINE Token* gather_long_runs(const SparseTokens& sparse, int lane, uint64_t mask,
                                     Token* out) {
  const Token end_of_block = sparse.tokens[64][lane];
  int previous = 0;
  for (; mask != 0; mask &= mask - 1) {
    const int position = std::countr_zero(mask);
    Token token = sparse.tokens[position][lane];
    for (int run = position - previous - 1; run > 15; run -= 16, token -= 16 << 20) {
      *out++ = end_of_block | make_token(0, kSixteenZeros);
    }
    *out++ = token;
    previous = position;
  }
  *out = end_of_block;
  return previous == 63 ? out : out + 1;
}

// With no AC position left, that of the end-of-block. Testing for none would be a branch.
HWY_INLINE size_t next_position(uint64_t mask) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
  return _tzcnt_u64(mask);
#else
  return 1 + hwy::Num0BitsBelowLS1Bit_Nonzero64(mask >> 1 | uint64_t{1} << 63);
#endif
}

// Copies in eights, past the end if need be, because a loop of exact length mispredicts its exit.
HWY_INLINE Token* gather_ac_tokens(const SparseTokens& sparse, int lane, Token* out) {
  uint64_t mask = static_cast<uint32_t>(sparse.nonzero[0][lane]) |
                  uint64_t{static_cast<uint32_t>(sparse.nonzero[1][lane])} << 32;
  if (HWY_UNLIKELY(sparse.longest_gap[lane] > 16 * kOneRun))
    return gather_long_runs(sparse, lane, mask, out);
  Token* const end = out + hwy::PopCount(mask) + 1 - (mask >> 63);
  const auto* tokens = reinterpret_cast<const char*>(&sparse.tokens) + lane * sizeof(Token);
  do {
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i, mask &= mask - 1) {
      Token token = 0;
      std::memcpy(&token, tokens + next_position(mask) * sizeof sparse.tokens[0], sizeof token);
      asm("" : "+r"(token));  // or GCC gathers the eight into a vector, which is slower
      *out++ = token;
    }
  } while (out < end);
  return end;
}

// A block's DC is predicted by the block before it in its MCU, or else by the previous MCU's last.
HWY_INLINE void find_dc_tokens(const LevelTile* tiles, int lanes, Tokenizer::State& state,
                               SparseTokens* sparse) {
  for (int first = 0, last = 0; first < state.blocks; first = ++last) {
    const int component = state.component_of_block[first];
    while (last + 1 < state.blocks && state.component_of_block[last + 1] == component) ++last;
    alignas(64) Lanes<int16_t> shifted;
    shifted[0] = static_cast<int16_t>(state.previous_dc[component]);
    std::copy_n(tiles[last][0], kLanes - 1, &shifted[1]);
    state.previous_dc[component] = tiles[last][0][lanes - 1];
    for (int block = first; block <= last; ++block) {
      const int16_t* predicted = block == first ? shifted.data() : tiles[block - 1][0];
      for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(Ints())) {
        const Int difference = load_levels(tiles[block][0] + lane) - load_levels(predicted + lane);
        hn::Store(dc_token(difference, dc_table(component)), Ints(),
                  &sparse[block].tokens[0][lane]);
      }
    }
  }
}

size_t tokenize_chunk(const LevelTile* tiles, int lanes, Tokenizer::State& state, Token* tokens) {
  std::array<SparseTokens, kMaxBlocksPerMcu> sparse;
  const int blocks = state.blocks;
  find_dc_tokens(tiles, lanes, state, sparse.data());
  for (int block = 0; block < blocks; ++block) {
    find_ac_tokens(tiles[block], ac_table(state.component_of_block[block]), sparse[block]);
  }
  Token* out = tokens;
  for (int lane = 0; lane < lanes; ++lane) {
    for (int block = 0; block < blocks; ++block) {
      *out = sparse[block].tokens[0][lane];
      out = gather_ac_tokens(sparse[block], lane, out + 1);
    }
  }
  return out - tokens;
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(tokenize_chunk);

Tokenizer::Tokenizer(const Frame& frame) {
  for (int component = 0; component < frame.channels(); ++component) {
    for (int block = 0; block < frame.components[component].blocks(); ++block) {
      state_.component_of_block[state_.blocks++] = component;
    }
  }
}

size_t Tokenizer::tokenize(const LevelTile* tiles, int lanes, Token* out) {
  return HWY_DYNAMIC_DISPATCH(tokenize_chunk)(tiles, lanes, state_, out);
}

}  // namespace tessera::jpeg
#endif
