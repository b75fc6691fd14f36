#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "codec/base/executor.h"
#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// Up to `most` chunks, spread evenly over a frame.
class ChunkSample {
 public:
  ChunkSample(const Frame& frame, size_t most) {
    const size_t all = chunk_count(frame);
    const size_t count = std::min(all, most);
    const size_t across = chunks_across(frame);
    for (size_t i = 0; i < count; ++i) {
      const size_t index = (2 * i + 1) * all / (2 * count);
      // A fixed stride could keep to one column; steps of the golden ratio never do.
      const auto scattered = static_cast<size_t>(std::fmod(i * std::numbers::phi, 1) * across);
      chunks_.push_back({static_cast<int>(index / across),
                         static_cast<int>(count == all ? index % across : scattered)});
    }
  }

  // Calls visit(chunk, sums) for each, and adds the sums up in an order that threads can't change.
  template <typename Sums, typename Visit>
  Sums total(const Executor& executor, const Visit& visit) const {
    constexpr size_t kChunksPerTask = 32;
    std::vector<Sums> parts((chunks_.size() + kChunksPerTask - 1) / kChunksPerTask);
    executor.parallel_for(parts.size(), [&](size_t part) {
      const size_t end = std::min(chunks_.size(), (part + 1) * kChunksPerTask);
      for (size_t i = part * kChunksPerTask; i < end; ++i) visit(chunks_[i], parts[part]);
    });
    Sums sums;
    for (const Sums& part : parts) sums.add(part);
    return sums;
  }

 private:
  std::vector<ChunkPosition> chunks_;
};

}  // namespace tessera::jpeg
