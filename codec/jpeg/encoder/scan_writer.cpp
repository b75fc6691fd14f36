#include "codec/jpeg/encoder/scan_writer.h"

#include <endian.h>

#include <cstring>

#include "codec/base/quick_shifts.h"
#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {
namespace {

constexpr size_t kBatch = 2048;

struct Coded {
  uint64_t bits;  // are lost if the length is over 64
  uint32_t length;

  Coded operator+(Coded next) const {
    return {bits << (next.length & 63) | next.bits, length + next.length};
  }
};

// Stuffing is a pass of its own, so that packing has no branches.
[[gnu::noinline]] void append_stuffed(const uint8_t* from, const uint8_t* end, Bytes& out) {
  while (const auto* found = static_cast<const uint8_t*>(std::memchr(from, 0xFF, end - from))) {
    out.insert(out.end(), from, found + 1);
    out.push_back(0);
    from = found + 1;
  }
  out.insert(out.end(), from, end);
}

uint32_t bits_after_code(int table, int symbol) {
  const bool is_end_of_band_run = table >= ac_table(0) && symbol % 16 == 0;  // T.81 G.1.2.2
  if (!is_end_of_band_run) return symbol % 16;
  return symbol == kSixteenZeros ? 0 : symbol / 16;
}

}  // namespace

Codebook::Codebook(const HuffmanTables& tables) {
  for (int index = 0; index < kTables; ++index) {
    if (!tables[index]) continue;
    const auto codes = tables[index]->codes();
    for (const int symbol : tables[index]->symbols) {
      const uint32_t following = bits_after_code(index, symbol);
      entries_[index * 256 + symbol] = {uint32_t{codes[symbol].bits} << following,
                                        codes[symbol].length + following};
    }
  }
  for (uint32_t count = 0; count <= 16; ++count) entries_[kBareBits * 256 + count] = {0, count};
}

uint64_t Codebook::bits_for(const Histograms& histograms) const {
  uint64_t bits = 0;
  for (size_t i = 0; i < entries_.size(); ++i) {
    bits += uint64_t{histograms.counts[i]} * entries_[i].length;
  }
  return bits;
}

void ScanWriter::write(std::span<const Token> tokens) {
  with_quick_shifts([&] { pack(tokens); });
}

void ScanWriter::pack(std::span<const Token> tokens) {
  const Codebook& codebook = codebook_;
  std::array<uint8_t, 4 * kBatch + 8> packed;
  while (!tokens.empty()) {
    const std::span<const Token> batch = tokens.first(std::min(kBatch, tokens.size()));
    tokens = tokens.subspan(batch.size());
    uint8_t* next = packed.data();
    uint64_t pending = pending_;
    uint32_t count = pending_count_;
    const auto put = [&](Coded more) {
      pending = pending << more.length | more.bits;
      count += more.length;
      const uint64_t word = htobe64(pending << (64 - count));
      std::memcpy(next, &word, sizeof word);
      next += count / 8;
      count %= 8;
    };
    const auto coded = [&](Token token) {
      return Coded{codebook[token].bits | (token & 0xFFFF), codebook[token].length};
    };

    // Four tokens nearly always fit beside seven pending bits. Loads go before stores, since many
    // virtual machines let none pass a store of unknown address.
    const auto four = [&](size_t i) {
      return (coded(batch[i]) + coded(batch[i + 1])) + (coded(batch[i + 2]) + coded(batch[i + 3]));
    };
    for (size_t i = 0; i < batch.size();) {
      const size_t end = std::min(i + 8, batch.size());
      if (end == i + 8) {
        const Coded first = four(i), second = four(i + 4);
        if (std::max(first.length, second.length) <= 56) [[likely]] {
          put(first);
          put(second);
          i = end;
        }
      }
      for (; i < end; ++i) put(coded(batch[i]));
    }

    pending_ = pending;
    pending_count_ = count;
    append_stuffed(packed.data(), next, out_);
  }
}

void ScanWriter::finish() {
  if (pending_count_ == 0) return;
  const int padding = 8 - static_cast<int>(pending_count_);
  const Token ones = make_token(kBareBits, padding, (1U << padding) - 1);
  write({&ones, 1});
}

}  // namespace tessera::jpeg
