#include "codec/jpeg/encoder/scan_writer.h"

#include <endian.h>

#include <cstring>

#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {
namespace {

constexpr size_t kBatch = 2048;

// Stuffing is a pass of its own, so that packing has no branches.
void append_stuffed(const uint8_t* from, const uint8_t* end, Bytes& out) {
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
  const Codebook& codebook = codebook_;
  std::array<uint8_t, 4 * kBatch + 8> packed;
  while (!tokens.empty()) {
    const std::span<const Token> batch = tokens.first(std::min(kBatch, tokens.size()));
    tokens = tokens.subspan(batch.size());
    uint8_t* next = packed.data();
    uint64_t pending = pending_;
    uint32_t count = pending_count_;
    const auto put = [&](uint64_t bits, uint32_t length) {
      pending = pending << length | bits;
      count += length;
      const uint64_t word = htobe64(pending << (64 - count));
      std::memcpy(next, &word, sizeof word);
      next += count / 8;
      count %= 8;
    };
    const auto bits_of = [&](Token token) { return codebook[token].bits | (token & 0xFFFF); };

    // Two tokens at a time fit beside seven pending bits, unless both are very long.
    size_t i = 0;
    for (; i + 1 < batch.size(); i += 2) {
      const uint32_t first_length = codebook[batch[i]].length;
      const uint32_t second_length = codebook[batch[i + 1]].length;
      if (first_length + second_length > 56) [[unlikely]] {
        put(bits_of(batch[i]), first_length);
        put(bits_of(batch[i + 1]), second_length);
        continue;
      }
      put(uint64_t{bits_of(batch[i])} << second_length | bits_of(batch[i + 1]),
          first_length + second_length);
    }
    if (i < batch.size()) put(bits_of(batch[i]), codebook[batch[i]].length);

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
