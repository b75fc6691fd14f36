#include "codec/jpeg/encoder/sequential.h"

#include <atomic>
#include <mutex>

#include "codec/base/buffer.h"
#include "codec/jpeg/encoder/scan_writer.h"
#include "codec/jpeg/encoder/segments.h"
#include "codec/jpeg/encoder/tokenize.h"

namespace tessera::jpeg {
namespace {

using TokenSpan = std::span<const Token>;

// Holds tokens between counting and writing. It is sized for photos; a strip that doesn't fit is
// made again, which gives the same bytes and keeps noise from taking twelve bytes a pixel.
class TokenStore {
 public:
  explicit TokenStore(size_t bytes) : tokens_(bytes / sizeof(Token)) {}

  // A lasting copy, or nothing if the store is full.
  TokenSpan hold(TokenSpan tokens) {
    const size_t start = used_.fetch_add(tokens.size(), std::memory_order_relaxed);
    if (start + tokens.size() > tokens_.size()) return {};
    // GCC 12's ranges::copy moves what is const one element at a time.
    std::copy_n(tokens.data(), tokens.size(), &tokens_[start]);
    return {&tokens_[start], tokens.size()};
  }

 private:
  Buffer<Token> tokens_;
  std::atomic<size_t> used_{0};
};

class SequentialWriter {
 public:
  SequentialWriter(const Frame& frame, const LevelSource& levels, const Executor& executor)
      : frame_(frame), levels_(levels), executor_(executor), strips_(frame), held_(strips_.count) {}

  Histograms count_symbols(TokenStore& store) {
    Histograms total;
    std::mutex mutex;
    executor_.parallel_for(strips_.count, [&](size_t strip) {
      Histograms counts;
      std::vector<TokenSpan> held;
      tokenize_strip(strip, [&](TokenSpan tokens) {
        counts.add(tokens);
        held.push_back(store.hold(tokens));
      });
      if (!held.back().empty()) held_[strip] = std::move(held);
      const std::lock_guard lock(mutex);
      total.add(counts);
    });
    return total;
  }

  // Strips join the stream as soon as those before them have, so that no copying is left for one
  // thread at the end. `expected_bytes` is a generous guess: pages that stay unused cost nothing.
  Bytes write(const HuffmanTables& tables, size_t expected_bytes) const {
    Bytes out;
    write_frame_header(frame_, /*progressive=*/false, out);
    if (strips_.count > 1) write_restart_interval(strips_.rows * frame_.mcus.width, out);
    write_scan_header(tables, 0, frame_.channels(), {}, out);
    out.reserve(out.size() + expected_bytes + 4 * strips_.count);

    const Codebook codebook(tables);
    std::vector<Bytes> waiting(strips_.count);
    size_t joined = 0;
    std::mutex mutex;
    executor_.parallel_for(strips_.count, [&](size_t strip) {
      Bytes interval = write_strip(strip, codebook);
      const std::lock_guard lock(mutex);
      waiting[strip] = std::move(interval);
      for (; joined < waiting.size() && !waiting[joined].empty(); ++joined) {
        append(out, std::exchange(waiting[joined], {}));
      }
    });
    return out;
  }

 private:
  // Hands on tokens in batches that are still in the first-level cache.
  template <typename Consume>
  void tokenize_strip(size_t strip, const Consume& consume) const {
    constexpr size_t kTokensAtOnce = 1536;
    Tokenizer tokenizer(frame_);
    Buffer<Token> tokens(kTokensAtOnce + tokenizer.max_tokens());
    std::array<LevelTile, kMaxBlocksPerMcu> tiles;
    size_t count = 0;
    strips_.for_each_chunk(strip, [&](ChunkPosition chunk) {
      levels_(chunk, tiles.data());
      count += tokenizer.tokenize(tiles.data(), used_lanes(frame_, chunk.column), &tokens[count]);
      if (count >= kTokensAtOnce) consume(tokens.span().first(std::exchange(count, 0)));
    });
    if (count > 0) consume(tokens.span().first(count));
  }

  // With the marker that ends it.
  Bytes write_strip(size_t strip, const Codebook& codebook) const {
    Bytes out;
    out.reserve(Strips::kPixels / 8);
    ScanWriter writer(codebook, out);
    if (held_[strip].empty()) tokenize_strip(strip, [&](TokenSpan made) { writer.write(made); });
    for (const TokenSpan tokens : held_[strip]) writer.write(tokens);
    writer.finish();
    write_marker(strip + 1 == strips_.count ? int{kEoi} : kRst0 + static_cast<int>(strip % 8), out);
    return out;
  }

  const Frame& frame_;
  const LevelSource& levels_;
  const Executor& executor_;
  const Strips strips_;
  std::vector<std::vector<TokenSpan>> held_;  // by strip
};

HuffmanTables standard_tables(int channels) {
  HuffmanTables tables;
  for (int component = 0; component < channels; ++component) {
    tables[dc_table(component)] = standard_dc_table(component > 0);
    tables[ac_table(component)] = standard_ac_table(component > 0);
  }
  return tables;
}

}  // namespace

size_t held_token_bytes(const Frame& frame, double quality) {
  constexpr size_t kBytesPerBlock = 20 * sizeof(Token);
  constexpr size_t kAlwaysAffordable = size_t{16} << 20;
  const size_t all = frame.mcus.pixels() * frame.blocks_per_mcu() * kBytesPerBlock;
  if (quality > 85) return all;
  // At these qualities, chroma finer than 4:2:0 adds many blocks and few tokens.
  const size_t luma = frame.mcus.pixels() * frame.components[0].blocks() * kBytesPerBlock;
  return std::min(all, std::max(luma + luma / 2, kAlwaysAffordable));
}

Bytes write_sequential(const Frame& frame, const LevelSource& levels, Huffman huffman,
                       size_t token_bytes, const Executor& executor) {
  SequentialWriter writer(frame, levels, executor);
  if (huffman == Huffman::kStandard) {
    return writer.write(standard_tables(frame.channels()), frame.size.pixels() / 2);
  }
  TokenStore store(token_bytes);
  const Histograms counts = writer.count_symbols(store);
  const HuffmanTables tables = optimal_tables(counts);
  const size_t unstuffed = Codebook(tables).bits_for(counts) / 8;
  return writer.write(tables, unstuffed + unstuffed / 16);
}

}  // namespace tessera::jpeg
