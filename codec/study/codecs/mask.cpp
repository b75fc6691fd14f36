#include "codec/jpeg/core/tables.h"
#include "codec/study/codec.h"
#include "codec/study/coding/prefix_code.h"
#include "codec/study/transforms/blocks.h"

// YCbCr in 8x8 blocks, with a bit mask to say which coefficients aren't zero: JPEG's colour model,
// DC differences and zigzag without its run lengths.
namespace tessera::study {
namespace {

constexpr Knob kFactor = {.name = "factor",
                          .help = "For codec=mask: multiplies the quantisation table.",
                          .default_value = "1",
                          .minimum = 0.001,
                          .maximum = 1000,
                          .sweep = "5,2,1,0.5,0.2"};

constexpr unsigned kLastBits = 6;
constexpr unsigned kPredictorBits = 12;
constexpr int kPredictorOffset = 2048;
constexpr size_t kMostBlockBytes = 176;  // 64 values of 22 bits

// T.81 tables K.3 and K.4: the length of each size's code.
const CodeLengths& size_code(bool chroma) {
  static const CodeLengths kLuma = {2, 3, 3, 3, 3, 3, 4, 5, 6, 7, 8, 9};
  static const CodeLengths kChroma = {2, 2, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  return chroma ? kChroma : kLuma;
}

// A block's zigzag positions are the bits of a word, from the top down, as they are in the stream.
constexpr uint64_t kTopBit = uint64_t{1} << 63;
constexpr std::array<uint64_t, 64> kZigzagBit = [] {
  std::array<uint64_t, 64> bits{};
  for (int position = 0; position < 64; ++position) {
    bits[jpeg::kZigzag[position]] = kTopBit >> position;
  }
  return bits;
}();

BlockScheme scheme_for(double factor) {
  return {.transform = {}, .table_scale = factor, .ycbcr = true, .repeat_edges = true};
}

// The size's code and the amplitude together, for every value that can occur.
class ValueCodes {
 public:
  explicit ValueCodes(bool chroma) {
    const std::vector<Code> sizes = canonical_codes(size_code(chroma));
    for (int value = -kLargest; value <= kLargest; ++value) {
      const unsigned size = size_of(value);
      codes_[value + kLargest] = {
          static_cast<uint32_t>(sizes[size].bits << size | amplitude_of(value, size)),
          sizes[size].length + size};
    }
  }

  void put(BitWriter& bits, int value) const {
    bits.put(codes_[value + kLargest].bits, codes_[value + kLargest].length);
  }

 private:
  static constexpr int kLargest = 2 * kLargestCoefficient - 1;
  std::array<Code, 2 * kLargest + 1> codes_;
};

struct Spent {
  uint64_t dc = 0;
  uint64_t mask = 0;
  uint64_t all = 0;
};

struct WrittenSegment {
  Bytes section;
  std::array<Spent, 3> spent;
  Digest digest = 0;
};

WrittenSegment write_segment(ImageView image, const BlockScheme& scheme, size_t first,
                             size_t count) {
  static const ValueCodes kLuma(false);
  static const ValueCodes kChroma(true);
  const size_t channels = image.channels;
  Buffer<QuantizedBlock> blocks(count * channels);
  Buffer<uint8_t> memory((1 + blocks.size()) * kMostBlockBytes);
  BitWriter bits(memory.data());

  // Differences run on through the image, so a segment states where they have got to.
  std::array<int, 3> previous{};
  if (first > 0) {
    quantize_blocks(image, scheme, first - 1, blocks.span().first(channels));
    for (size_t channel = 0; channel < channels; ++channel) {
      previous[channel] = blocks[channel].values[0];
      bits.put(previous[channel] + kPredictorOffset, kPredictorBits);
    }
  }

  quantize_blocks(image, scheme, first, blocks.span());
  std::array<Spent, 3> spent;
  Digest digest = 0;
  for (size_t b = 0, channel = 0; b < blocks.size(); ++b) {
    const auto& values = blocks[b].values;
    const size_t place = 64 * (first * channels + b);
    const uint64_t start = bits.position();
    (channel == 0 ? kLuma : kChroma).put(bits, values[0] - previous[channel]);
    previous[channel] = values[0];
    digest += digest_of(place, values[0]);
    spent[channel].dc += bits.position() - start;

    uint64_t present = 0;
    for (uint64_t left = blocks[b].nonzero & ~uint64_t{1}; left != 0; left &= left - 1) {
      present |= kZigzagBit[std::countr_zero(left)];
    }
    const unsigned last = 63 - std::countr_zero(present | kTopBit);
    bits.put(last, kLastBits);
    if (last > 0) {
      const uint64_t mask = present >> (64 - last);
      const unsigned low = (last - 1) / 2;
      bits.put(mask >> low, last - 1 - low);
      bits.put(mask & ((uint64_t{1} << low) - 1), low);
      spent[channel].mask += last - 1;
    }
    while (present != 0) {
      const int position = std::countl_zero(present);
      present ^= kTopBit >> position;
      kLuma.put(bits, values[jpeg::kZigzag[position]]);
      digest += digest_of(place + position, values[jpeg::kZigzag[position]]);
    }
    spent[channel].all += bits.position() - start;
    if (++channel == channels) channel = 0;
  }
  return {bits.section(), spent, digest};
}

Coded encode(ImageView image, const Settings& settings, const Executor& executor) {
  const double factor = settings.number(kFactor);
  const Segments segments = block_segments(image.size());
  std::vector<WrittenSegment> written(segments.count());
  executor.parallel_for(segments.count(), [&](size_t segment) {
    written[segment] =
        write_segment(image, scheme_for(factor), segments.first(segment), segments.size(segment));
  });

  Coded coded = {{}, {}, {{"factor", factor}}, {}};
  put_real(coded.parameters, factor);
  for (WrittenSegment& segment : written) {
    coded.payload.pieces.push_back(std::move(segment.section));
    coded.payload.digest += segment.digest;
  }
  for (int channel = 0; channel < image.channels; ++channel) {
    Spent spent;
    for (const WrittenSegment& segment : written) {
      spent.dc += segment.spent[channel].dc;
      spent.mask += segment.spent[channel].mask;
      spent.all += segment.spent[channel].all;
    }
    const uint64_t last = segments.items * kLastBits;
    coded.bits.push_back({std::array{"y", "cb", "cr"}[channel],
                          {{"dc", spent.dc},
                           {"last", last},
                           {"mask", spent.mask},
                           {"values", spent.all - spent.dc - last - spent.mask}}});
  }
  return coded;
}

Digest read_segment(BitReader bits, size_t first, size_t channels,
                    std::span<QuantizedBlock> blocks) {
  static const PrefixDecoder kLuma(size_code(false));
  static const PrefixDecoder kChroma(size_code(true));
  std::array<int, 3> previous{};
  for (size_t channel = 0; first > 0 && channel < channels; ++channel) {
    previous[channel] = static_cast<int>(bits.take(kPredictorBits)) - kPredictorOffset;
  }
  Digest digest = 0;
  for (size_t b = 0, channel = 0; b < blocks.size(); ++b) {
    auto& values = blocks[b].values;
    const size_t place = 64 * (first * channels + b);
    values = {};
    previous[channel] += take_amplitude(bits, (channel == 0 ? kLuma : kChroma).take(bits));
    if (std::abs(previous[channel]) > kLargestCoefficient) {
      throw damaged_stream("a block's DC coefficient is out of range");
    }
    values[0] = static_cast<int16_t>(previous[channel]);
    digest += digest_of(place, values[0]);

    uint64_t present = 0;
    if (const auto last = static_cast<unsigned>(bits.take(kLastBits)); last > 0) {
      const unsigned low = (last - 1) / 2;
      const uint64_t high = bits.take(last - 1 - low);
      present = ((high << low | bits.take(low)) << 1 | 1) << (63 - last);
    }
    while (present != 0) {
      const int position = std::countl_zero(present);
      present ^= kTopBit >> position;
      const int value = take_amplitude(bits, kLuma.take(bits));
      values[jpeg::kZigzag[position]] = static_cast<int16_t>(value);
      digest += digest_of(place + position, value);
    }
    if (++channel == channels) channel = 0;
  }
  bits.expect_end();
  return digest;
}

Digest decode(ByteReader& parameters, ByteReader& payload, Image& image, const Executor& executor) {
  const BlockScheme scheme =
      scheme_for(parameters.real_within(kFactor.minimum, kFactor.maximum, "factor"));
  const Segments segments = block_segments(image.size());
  const std::vector<ByteSpan> sections = segments.read(payload);
  std::atomic<Digest> digest = 0;
  executor.parallel_for(segments.count(), [&](size_t segment) {
    const size_t first = segments.first(segment);
    Buffer<QuantizedBlock> blocks(segments.size(segment) * image.channels());
    digest += read_segment(BitReader(sections[segment]), first, image.channels(), blocks.span());
    restore_blocks(blocks.span(), scheme, first, image);
  });
  return digest;
}

// Black and white noise takes 13 bits a coefficient when every step is 1, and under 7 at factor 1.
EncodeMemory encode_memory(Shape shape, const Settings& settings, size_t threads) {
  const size_t blocks = block_segments(shape.size).items * shape.channels;
  return {256 + blocks * (settings.number(kFactor) < 1 ? 112 : 56), block_segment_memory(threads)};
}

size_t decode_memory(Shape, size_t threads) { return block_segment_memory(threads); }

}  // namespace

Codec mask_codec() {
  return {2, "mask", {kFactor}, each_alone<encode>, decode, encode_memory, decode_memory};
}

}  // namespace tessera::study
