#pragma once

#include <algorithm>
#include <array>

#include "codec/archive/scans/damage.h"

// An arithmetic coder. Both directions have the same functions, so one model drives either. A bit's
// chance is that of a one, in 32768ths. With a chance of 0, a zero is coded at no cost.
namespace tessera::archive {

inline constexpr int kChanceBits = 15;
inline constexpr int kEvenChance = 1 << (kChanceBits - 1);

// Symbol s of nine has the chances from bounds[s] up to bounds[s + 1], which rise from 0 to 32768.
using Bounds = std::array<uint16_t, 10>;

class RangeEncoder {
 public:
  bool code(bool bit, uint32_t chance) {
    const uint64_t split = (range_ >> kChanceBits) * chance;
    const uint64_t if_zero = uint64_t{bit} - 1;
    raise(split & if_zero);
    range_ = split + ((range_ - 2 * split) & if_zero);
    widen();
    return bit;
  }

  void code_symbol(int symbol, const Bounds& bounds) {
    const uint64_t unit = range_ >> kChanceBits;
    raise(unit * bounds[symbol]);
    range_ = unit * (bounds[symbol + 1] - bounds[symbol]);
    widen();
  }

  size_t size() const { return bytes_.size(); }

  Bytes finish() {
    raise(UINT32_MAX);  // the decoder takes the missing half for zeros
    shift();
    bytes_.shrink_to_fit();
    return std::move(bytes_);
  }

 private:
  void widen() {
    if (range_ >> 32 == 0) [[unlikely]] {
      shift();
    }
  }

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
    widen();
    return bit;
  }

  // Where among its bounds the next symbol lies.
  int position() const {
    return static_cast<int>(std::min<uint64_t>(code_ / (range_ >> kChanceBits), INT16_MAX));
  }

  void code_symbol(int symbol, const Bounds& bounds) {
    const uint64_t unit = range_ >> kChanceBits;
    code_ -= unit * bounds[symbol];
    range_ = unit * (bounds[symbol + 1] - bounds[symbol]);
    widen();
  }

  void finish() const {
    if (!ended_) throw_damaged("a strip is longer than its coefficients");
  }

 private:
  void widen() {
    if (range_ >> 32 == 0) [[unlikely]] {
      code_ = code_ << 32 | next_word();
      range_ <<= 32;
    }
  }

  [[gnu::noinline]] uint64_t next_word() {
    if (ended_) throw_damaged("a strip ends before its coefficients do");
    ended_ = rest_.rest().empty();
    return ended_ ? 0 : rest_.integer(4);
  }

  container::ByteReader rest_;
  bool ended_ = false;
  uint64_t code_ = 0;
  uint64_t range_ = UINT64_MAX;
};

}  // namespace tessera::archive
