#pragma once

#include <array>

#include "codec/container/fields.h"

// A binary arithmetic coder. Both directions have the same code(), so one model drives either.
namespace tessera::archive {

inline constexpr int kChanceBits = 15;
inline constexpr int kEvenChance = 1 << (kChanceBits - 1);

// The chance of a one, by its log-odds in 64ths, from -kMostOdds on.
inline constexpr int kMostOdds = 639;
inline constexpr std::array<uint16_t, 2 * kMostOdds + 1> kChanceOfOdds = [] {
  constexpr uint64_t kOne = uint64_t{1} << 31;
  constexpr uint64_t kDecay = 2'114'190'000;  // exp(-1/64)
  std::array<uint16_t, 2 * kMostOdds + 1> chances{};
  uint64_t power = kOne;
  for (int odds = 0; odds <= kMostOdds; ++odds, power = power * kDecay / kOne) {
    const uint64_t rarer = ((power << (kChanceBits + 1)) / (kOne + power) + 1) / 2;
    chances[kMostOdds - odds] = static_cast<uint16_t>(rarer);
    chances[kMostOdds + odds] = static_cast<uint16_t>((1 << kChanceBits) - rarer);
  }
  return chances;
}();

class RangeEncoder {
 public:
  bool code(bool bit, uint32_t chance) {
    const uint64_t split = (range_ >> kChanceBits) * chance;
    const uint64_t if_zero = uint64_t{bit} - 1;
    raise(split & if_zero);
    range_ = split + ((range_ - 2 * split) & if_zero);
    if (range_ >> 32 == 0) [[unlikely]] {
      shift();
    }
    return bit;
  }

  size_t size() const { return bytes_.size(); }

  Bytes finish() {
    raise(UINT32_MAX);  // the decoder takes the missing half for zeros
    shift();
    bytes_.shrink_to_fit();
    return std::move(bytes_);
  }

 private:
  void raise(uint64_t amount) {
    low_ += amount;
    if (low_ < amount) [[unlikely]] {
      for (auto byte = bytes_.rbegin(); ++*byte == 0;) ++byte;
    }
  }

  [[gnu::noinline]] void shift() {
    container::put_integer(bytes_, low_ >> 32, 4);
    low_ <<= 32;
    range_ <<= 32;
  }

  Bytes bytes_;
  uint64_t low_ = 0;
  uint64_t range_ = UINT64_MAX;
};

class RangeDecoder {
 public:
  explicit RangeDecoder(ByteSpan bytes) : rest_(bytes) {
    code_ = next_word() << 32;
    code_ |= next_word();
  }

  bool code(bool /*unknown*/, uint32_t chance) {
    const uint64_t split = (range_ >> kChanceBits) * chance;
    const bool bit = code_ < split;
    const uint64_t if_zero = uint64_t{bit} - 1;
    code_ -= split & if_zero;
    range_ = split + ((range_ - 2 * split) & if_zero);
    if (range_ >> 32 == 0) [[unlikely]] {
      code_ = code_ << 32 | next_word();
      range_ <<= 32;
    }
    return bit;
  }

  void finish() const {
    if (!ended_) throw container::damaged_stream("a strip is longer than its coefficients");
  }

 private:
  [[gnu::noinline]] uint64_t next_word() {
    if (ended_) throw container::damaged_stream("a strip ends before its coefficients do");
    ended_ = rest_.rest().empty();
    return ended_ ? 0 : rest_.integer(4);
  }

  container::ByteReader rest_;
  bool ended_ = false;
  uint64_t code_ = 0;
  uint64_t range_ = UINT64_MAX;
};

}  // namespace tessera::archive
