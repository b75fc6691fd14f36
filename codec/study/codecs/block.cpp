#include <mutex>

#include "codec/study/codec.h"
#include "codec/study/coding/prefix_code.h"
#include "codec/study/transforms/blocks.h"

// R, G and B in 8x8 blocks, with one Huffman code for every coefficient: the DCT and quantisation
// without JPEG's colour model, zigzag or run lengths.
namespace tessera::study {
namespace {

constexpr Knob kQuality = {.name = "quality",
                           .kind = Knob::Kind::kInteger,
                           .help = "Scales the quantisation table as libjpeg does.",
                           .default_value = "80",
                           .minimum = 1,
                           .maximum = 100,
                           .sweep = "10,25,50,75,90"};
constexpr Knob kTransform = {
    .name = "transform",
    .kind = Knob::Kind::kText,
    .help = "For codec=block: how to compute the DCT.",
    .default_value = "matrix",
    .form =
        "matrix, fft, int, or int:a,b,c,d,e,f,g with a(b-c) = d(b+c) for an orthogonal matrix, "
        "65536 > a > b > c > d > 0, a > e > f > 0 and a > g > 0",
    .accepts = [](std::string_view text) { return BlockTransform::parse(text).has_value(); }};

constexpr size_t kSymbols = 2 * kLargestCoefficient + 1;

// Symbols stand for 0, -1, 1, -2, 2 and so on.
unsigned symbol_of(int value) { return (static_cast<unsigned>(value) << 1) ^ (value >> 31); }
int value_of(unsigned symbol) { return static_cast<int>((symbol >> 1) ^ -(symbol & 1)); }

BlockScheme scheme_for(int quality, const BlockTransform& transform) {
  return {transform, quality < 50 ? 50.0 / quality : (100 - quality) / 50.0};
}

using Counts = std::vector<uint64_t>;  // by symbol

// A segment's blocks with their zeros left out, between counting and coding.
struct SparseBlocks {
  std::vector<uint64_t> nonzero;
  std::vector<uint16_t> symbols;
};

struct Survey {
  std::vector<SparseBlocks> segments;
  std::vector<Counts> counts;  // by channel
  Digest digest = 0;
};

Survey survey_blocks(ImageView image, const BlockScheme& scheme, const Executor& executor) {
  const Segments segments = block_segments(image.size());
  const size_t channels = image.channels;
  Survey survey = {std::vector<SparseBlocks>(segments.count()),
                   std::vector<Counts>(channels, Counts(kSymbols))};
  std::mutex mutex;
  executor.parallel_for(segments.count(), [&](size_t segment) {
    Buffer<QuantizedBlock> blocks(segments.size(segment) * channels);
    quantize_blocks(image, scheme, segments.first(segment), blocks.span());
    std::vector<uint64_t> nonzero(blocks.size());
    std::vector<uint32_t> counts(channels * kSymbols);
    Buffer<uint16_t> symbols(64 * blocks.size());
    uint16_t* next = symbols.data();
    Digest digest = 0;
    for (size_t b = 0, channel = 0; b < blocks.size(); ++b) {
      const size_t place = 64 * (segments.first(segment) * channels + b);
      uint32_t* const channel_counts = &counts[channel * kSymbols];
      const uint16_t* const start = next;
      nonzero[b] = blocks[b].nonzero;
      for (uint64_t left = nonzero[b]; left != 0; left &= left - 1) {
        const int i = std::countr_zero(left);
        const unsigned symbol = symbol_of(blocks[b].values[i]);
        *next++ = symbol;
        ++channel_counts[symbol];
        digest += digest_of(place + i, blocks[b].values[i]);
      }
      channel_counts[0] += 64 - (next - start);
      if (++channel == channels) channel = 0;
    }
    survey.segments[segment] = {std::move(nonzero), {symbols.data(), next}};
    const std::lock_guard lock(mutex);
    survey.digest += digest;
    for (size_t channel = 0; channel < channels; ++channel) {
      for (size_t symbol = 0; symbol < kSymbols; ++symbol) {
        survey.counts[channel][symbol] += counts[channel * kSymbols + symbol];
      }
    }
  });
  return survey;
}

Bytes write_segment(const SparseBlocks& blocks, std::span<const Code> codes) {
  Buffer<uint8_t> memory(blocks.nonzero.size() * 64 * kLongestCode / 8);
  BitWriter bits(memory.data());
  const uint16_t* symbol = blocks.symbols.data();
  for (const uint64_t nonzero : blocks.nonzero) {
    if (codes[0].length != 1) {
      for (int i = 0; i < 64; ++i) {
        const Code code = codes[(nonzero >> i & 1) != 0 ? *symbol++ : 0];
        bits.put(code.bits, code.length);
      }
      continue;
    }
    // Usually a zero is the one bit 0, so a run of them only lengthens the next code.
    unsigned done = 0;
    for (uint64_t left = nonzero; left != 0; left &= left - 1) {
      const unsigned i = std::countr_zero(left);
      if (i - done > 32) [[unlikely]] {
        bits.put(0, 32);
        done += 32;
      }
      const Code code = codes[*symbol++];
      bits.put(code.bits, i - done + code.length);
      done = i + 1;
    }
    bits.put(0, (64 - done) / 2);
    bits.put(0, (65 - done) / 2);
  }
  return bits.section();
}

Bytes write_parameters(int quality, const BlockTransform& transform) {
  Bytes out;
  put_integer(out, quality, 1);
  put_integer(out, static_cast<uint8_t>(transform.method), 1);
  if (transform.method != BlockTransform::Method::kInteger) return out;
  for (const uint16_t integer : transform.integers) put_integer(out, integer, 2);
  return out;
}

BlockScheme read_parameters(ByteReader& in) {
  const int quality = in.integer_within(1, 1, 100, "quality");
  BlockTransform transform = {
      static_cast<BlockTransform::Method>(in.integer_within(1, 0, 2, "transform"))};
  if (transform.method == BlockTransform::Method::kInteger) {
    for (uint16_t& integer : transform.integers) integer = in.integer(2);
    if (!is_valid(transform.integers)) throw damaged_stream("its transform isn't orthogonal");
  }
  return scheme_for(quality, transform);
}

Coded encode(ImageView image, const Settings& settings, const Executor& executor) {
  const auto quality = static_cast<int>(settings.number(kQuality));
  const BlockTransform transform = BlockTransform::parse(settings.text(kTransform)).value();
  Survey survey = survey_blocks(image, scheme_for(quality, transform), executor);

  Counts total(kSymbols);
  for (const Counts& counts : survey.counts) {
    for (size_t symbol = 0; symbol < kSymbols; ++symbol) total[symbol] += counts[symbol];
  }
  const std::array<CodeLengths, 1> table = {code_lengths_for(total)};
  const std::vector<Code> codes = canonical_codes(table[0]);
  Payload payload = {std::vector<Bytes>(1 + survey.segments.size()), survey.digest};
  payload.pieces[0] = write_code_tables(table);
  executor.parallel_for(survey.segments.size(), [&](size_t segment) {
    payload.pieces[1 + segment] = write_segment(std::exchange(survey.segments[segment], {}), codes);
  });

  ChannelBits bits;
  uint64_t payload_bits = 0;
  for (int channel = 0; channel < image.channels; ++channel) {
    uint64_t spent = 0;
    for (size_t symbol = 0; symbol < codes.size(); ++symbol) {
      spent += survey.counts[channel][symbol] * codes[symbol].length;
    }
    bits.push_back({rgb_name(channel, image.channels), {{"coefficients", spent}}});
    payload_bits += spent;
  }
  return {write_parameters(quality, transform),
          std::move(payload),
          {{"quality", int64_t{quality}},
           {"transform", transform.name()},
           {"payload_bits", static_cast<int64_t>(payload_bits)}},
          std::move(bits)};
}

Digest read_segment(BitReader bits, const PrefixDecoder& code, size_t place,
                    std::span<QuantizedBlock> blocks) {
  const bool skips_zeros = code.zero_is_one_bit();
  Digest digest = 0;
  for (QuantizedBlock& block : blocks) {
    block.values = {};
    for (int i = 0; i < 64;) {
      if (skips_zeros) {
        const int zeros = std::min({std::countl_zero(bits.peek()), 56, 64 - i});
        bits.skip(zeros);
        i += zeros;
        if (i == 64) break;
      }
      const int value = value_of(code.take(bits));
      digest += digest_of(place + i, value);
      block.values[i++] = static_cast<int16_t>(value);
    }
    place += 64;
  }
  bits.expect_end();
  return digest;
}

Digest decode(ByteReader& parameters, ByteReader& payload, Image& image, const Executor& executor) {
  const BlockScheme scheme = read_parameters(parameters);
  const std::vector<PrefixDecoder> table = read_code_tables(payload, 1, kSymbols);
  const Segments segments = block_segments(image.size());
  const std::vector<ByteSpan> sections = segments.read(payload);
  std::atomic<Digest> digest = 0;
  executor.parallel_for(segments.count(), [&](size_t segment) {
    const size_t first = segments.first(segment);
    Buffer<QuantizedBlock> blocks(segments.size(segment) * image.channels());
    digest += read_segment(BitReader(sections[segment]), table[0], 64 * first * image.channels(),
                           blocks.span());
    restore_blocks(blocks.span(), scheme, first, image);
  });
  return digest;
}

// Black and white noise at quality 100 has no zeros and takes just over 9 bits a coefficient.
EncodeMemory encode_memory(Shape shape, const Settings&, size_t threads) {
  const size_t blocks = block_segments(shape.size).items * shape.channels;
  const size_t sparse = blocks * sizeof(QuantizedBlock);
  return {4096 + blocks * 76, sparse + block_segment_memory(threads), sparse};
}

size_t decode_memory(Shape, size_t threads) { return block_segment_memory(threads); }

}  // namespace

Codec block_codec() {
  return {1,      "block",       {kQuality, kTransform}, each_alone<encode>,
          decode, encode_memory, decode_memory};
}

}  // namespace tessera::study
