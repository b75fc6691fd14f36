#include "codec/study/coding/value_list.h"

#include <mutex>

#include "codec/base/buffer.h"
#include "codec/study/coding/prefix_code.h"

namespace tessera::study {
namespace {

constexpr size_t kSegmentValues = 65536;
constexpr size_t kMostBytesEach = 7;  // the longest code and 31 more bits
constexpr unsigned kTokens = 62;
constexpr unsigned kTables = 14;

// Even tokens are values and odd ones are runs, of size 1, 2 and so on.
unsigned value_token(unsigned size) { return 2 * size - 2; }
unsigned run_token(unsigned size) { return 2 * size - 1; }

// Sizes from 7 up share a table for values and another for runs.
unsigned table_after(unsigned token) { return std::min(token, kTables - 2 + token % 2); }

// Calls emit(table, token, extra bits, their number) for each token.
template <typename Emit>
void tokenize(std::span<const int32_t> values, const Emit& emit) {
  unsigned table = 0;
  for (size_t i = 0; i < values.size();) {
    unsigned token = 0;
    if (values[i] != 0) {
      const unsigned size = size_of(values[i]);
      token = value_token(size);
      emit(table, token, amplitude_of(values[i++], size), size);
    } else {
      const size_t start = i;
      while (i < values.size() && values[i] == 0) ++i;
      const unsigned size = std::bit_width(i - start);
      token = run_token(size);
      emit(table, token, i - start - (size_t{1} << (size - 1)), size - 1);
    }
    table = table_after(token);
  }
}

Buffer<int32_t> fetch(const ValueSource& source, const Segments& segments, size_t segment) {
  Buffer<int32_t> values(segments.size(segment));
  source(segments.first(segment), values.span());
  return values;
}

Digest digest_of_all(size_t first, std::span<const int32_t> values) {
  Digest digest = 0;
  for (size_t i = 0; i < values.size(); ++i) digest += digest_of(first + i, values[i]);
  return digest;
}

std::vector<CodeLengths> fit_tables(const ValueSource& source, const Segments& segments,
                                    const Executor& executor) {
  using Counts = std::array<std::array<uint64_t, kTokens>, kTables>;
  Counts total{};
  std::mutex mutex;
  executor.parallel_for(segments.count(), [&](size_t segment) {
    Counts counts{};
    tokenize(fetch(source, segments, segment).span(),
             [&](unsigned table, unsigned token, uint64_t, unsigned) { ++counts[table][token]; });
    const std::lock_guard lock(mutex);
    for (unsigned table = 0; table < kTables; ++table) {
      for (unsigned token = 0; token < kTokens; ++token)
        total[table][token] += counts[table][token];
    }
  });
  std::vector<CodeLengths> tables;
  for (const auto& counts : total) tables.push_back(code_lengths_for(counts));
  return tables;
}

void read_segment(BitReader bits, std::span<const PrefixDecoder> tables,
                  std::span<int32_t> values) {
  unsigned table = 0;
  for (size_t i = 0; i < values.size();) {
    const unsigned token = tables[table].take(bits);
    const unsigned size = token / 2 + 1;
    if (token == value_token(size)) {
      values[i++] = take_amplitude(bits, size);
    } else {
      const size_t run = (size_t{1} << (size - 1)) + bits.take(size - 1);
      if (run > values.size() - i) throw damaged_stream("a run of zeros passes its segment's end");
      std::fill_n(&values[i], run, 0);
      i += run;
    }
    table = table_after(token);
  }
  bits.expect_end();
}

}  // namespace

Payload write_values(size_t count, const ValueSource& source, const Executor& executor) {
  const Segments segments = {count, kSegmentValues};
  const std::vector<CodeLengths> tables = fit_tables(source, segments, executor);
  std::array<std::vector<Code>, kTables> codes;
  std::ranges::transform(tables, codes.begin(), canonical_codes);

  std::vector<Bytes> pieces(1 + segments.count());
  pieces[0] = write_code_tables(tables);
  std::atomic<Digest> digest = 0;
  executor.parallel_for(segments.count(), [&](size_t segment) {
    const Buffer<int32_t> values = fetch(source, segments, segment);
    Buffer<uint8_t> memory(values.size() * kMostBytesEach);
    BitWriter bits(memory.data());
    tokenize(values.span(), [&](unsigned table, unsigned token, uint64_t extra, unsigned width) {
      const Code code = codes[table][token];
      bits.put(uint64_t{code.bits} << width | extra, code.length + width);
    });
    pieces[1 + segment] = bits.section();
    digest += digest_of_all(segments.first(segment), values.span());
  });
  return {std::move(pieces), digest};
}

Digest read_values(ByteReader& in, size_t count, const ValueSink& sink, const Executor& executor) {
  const Segments segments = {count, kSegmentValues};
  const std::vector<PrefixDecoder> tables = read_code_tables(in, kTables, kTokens);
  const std::vector<ByteSpan> sections = segments.read(in);
  std::atomic<Digest> digest = 0;
  executor.parallel_for(segments.count(), [&](size_t segment) {
    Buffer<int32_t> values(segments.size(segment));
    read_segment(BitReader(sections[segment]), tables, values.span());
    digest += digest_of_all(segments.first(segment), values.span());
    sink(segments.first(segment), values.span());
  });
  return digest;
}

size_t value_list_memory(size_t threads) {
  return kTables * sizeof(PrefixDecoder) +
         threads * kSegmentValues * (sizeof(int32_t) + kMostBytesEach);
}

}  // namespace tessera::study
