#pragma once

#include "codec/jpeg/decoder/decoding_table.h"

namespace tessera::jpeg {

// Looks up two of a sequential scan's AC symbols at once. Each look-up must wait for the one before
// to say how long it was, and that wait is most of what decoding costs.
class PairTable {
 public:
  // With only one symbol, the first is a zero in the next position, and takes no bits.
  struct alignas(8) Entry {
    Entry() = default;
    explicit Entry(DecodingTable::Entry only)
        : length(only.length),
          advance(only.run + 1),
          first_advance(1),
          ones((1 << only.size) - 1),
          half(ones / 2) {}

    // `bits` ends with the entry's own (T.81 F.2.2.1).
    int last_value(uint64_t bits) const {
      const unsigned amplitude = bits & ones;
      return static_cast<int>(amplitude - (ones & -static_cast<unsigned>(amplitude <= half)));
    }

    uint8_t length = 0;          // of both codes and both amplitudes
    uint8_t advance = 0;         // to the last symbol's position
    uint8_t first_advance = 64;  // past any block's end if not even one code fits
    int8_t first_value = 0;
    uint16_t ones = 0;  // one for each bit of the last amplitude
    uint16_t half = 0;  // the largest amplitude that stands for a negative value
  };

  explicit PairTable(const DecodingTable& table);

  // `bits` is left-aligned.
  const Entry& find(uint64_t bits) const { return entries_[bits >> (64 - kBits)]; }

 private:
  static constexpr int kBits = 11;

  std::array<Entry, size_t{1} << kBits> entries_;
};

}  // namespace tessera::jpeg
