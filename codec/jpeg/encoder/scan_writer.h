#pragma once

#include <span>

#include "codec/base/bytes.h"
#include "codec/jpeg/encoder/segments.h"

namespace tessera::jpeg {

// For each token's table and symbol: its code, with room below for the bits that follow.
class Codebook {
 public:
  explicit Codebook(const HuffmanTables& tables);

  // What the counted tokens take, before stuffing.
  uint64_t bits_for(const Histograms& histograms) const;

  struct Entry {
    uint32_t bits = 0;
    uint32_t length = 0;
  };
  const Entry& operator[](Token token) const { return entries_[token >> 16]; }

 private:
  std::array<Entry, size_t{kTables + 1} * 256> entries_{};
};

// Packs tokens into an entropy-coded segment, stuffing a zero after each 0xFF (T.81 B.1.1.5).
class ScanWriter {
 public:
  ScanWriter(const Codebook& codebook, Bytes& out) : codebook_(codebook), out_(out) {}

  void write(std::span<const Token> tokens);

  // Pads the last byte with ones.
  void finish();

 private:
  void pack(std::span<const Token> tokens);

  const Codebook& codebook_;
  Bytes& out_;
  uint64_t pending_ = 0;
  uint32_t pending_count_ = 0;  // under 8 between calls
};

}  // namespace tessera::jpeg
