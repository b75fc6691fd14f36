#pragma once

#include <functional>

#include "codec/base/executor.h"
#include "codec/study/coding/segments.h"

// The entropy code of spectral, jpag and pca: a list of integers, sparse or dense, as runs of zeros
// and sized values. Each token is Huffman coded with a table chosen by the token before it.
namespace tessera::study {

// Both are called from any worker, for the values from `first` on. Magnitudes are under 2^31.
using ValueSource = std::function<void(size_t first, std::span<int32_t> values)>;
using ValueSink = std::function<void(size_t first, std::span<const int32_t> values)>;

// Asks for every value twice.
Payload write_values(size_t count, const ValueSource& source, const Executor& executor);

Digest read_values(ByteReader& in, size_t count, const ValueSink& sink, const Executor& executor);

// What either needs beside the stream.
size_t value_list_memory(size_t threads);

}  // namespace tessera::study
