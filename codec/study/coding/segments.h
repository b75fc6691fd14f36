#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "codec/study/coding/byte_stream.h"

namespace tessera::study {

// A long list cut at fixed places, so that its parts code in parallel and the bytes don't depend
// on the number of threads.
struct Segments {
  size_t items = 0;
  size_t items_each = 0;

  size_t count() const { return (items + items_each - 1) / items_each; }
  size_t first(size_t segment) const { return segment * items_each; }
  size_t size(size_t segment) const { return std::min(items_each, items - first(segment)); }

  std::vector<ByteSpan> read(ByteReader& in) const {
    std::vector<ByteSpan> sections(count());
    for (ByteSpan& section : sections) section = in.section();
    return sections;
  }
};

// A digest of quantised values and their places. The encoder takes one of what it meant to store
// and the decoder of what it read, and the round-trip check compares them. Digests of parts add up
// in any order, and zeros add nothing.
using Digest = uint64_t;

inline Digest digest_of(size_t place, int32_t value) {
  const uint64_t mixed = (place + 1) * 0x9E3779B97F4A7C15;
  return ((mixed ^ mixed >> 29) | 1) * static_cast<uint64_t>(value);
}

// What a codec's encoder produces, in order. The container joins the pieces.
struct Payload {
  std::vector<Bytes> pieces;
  Digest digest = 0;

  size_t bytes() const {
    size_t total = 0;
    for (const Bytes& piece : pieces) total += piece.size();
    return total;
  }

  void add(Payload more) {
    for (Bytes& piece : more.pieces) pieces.push_back(std::move(piece));
    digest += more.digest;
  }
};

}  // namespace tessera::study
