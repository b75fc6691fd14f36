#include "codec/jpeg/encoder/load_samples.h"

#include <cmath>
#include <cstring>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/load_samples.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"
#include "codec/jpeg/encoder/lane_math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {

using Words = hn::RebindToUnsigned<Floats>;
using Word = hn::Vec<Words>;

// Reads one row of each lane's MCU, which has 4 * kWords bytes. words[w] gets bytes 4w to 4w + 3.
template <int kWords>
HWY_INLINE void load_words(const uint8_t* row, Word (&words)[kWords]) {
  const Words d;
#if HWY_TARGET == HWY_SCALAR
  for (int w = 0; w < kWords; ++w) {
    uint32_t word = 0;
    for (int i = 0; i < 4; ++i) word |= uint32_t{row[4 * w + i]} << 8 * i;
    words[w] = hn::Set(d, word);
  }
#else
  using vectors::HWY_NAMESPACE::load_pieces;
  const hn::Repartition<uint8_t, Words> bytes;
  if constexpr (kWords == 2) {
    const Word low = hn::BitCast(d, hn::LoadU(bytes, row));
    const Word high = hn::BitCast(d, hn::LoadU(bytes, row + hn::Lanes(bytes)));
    words[0] = hn::ConcatEven(d, high, low);
    words[1] = hn::ConcatOdd(d, high, low);
  } else {
#pragma GCC unroll 3
    for (int next = 0; next < kWords; next += 4) {
      const int w = std::min(next, kWords - 4);  // the last four may overlap those before
      const auto of_mcu = [&](int mcu) HWY_ATTR {
        return hn::BitCast(d, load_pieces(bytes, row + 4 * (mcu * kWords + w), 16 * kWords));
      };
      const Word mcus[4] = {of_mcu(0), of_mcu(1), of_mcu(2), of_mcu(3)};
      const Word even_low = hn::InterleaveLower(d, mcus[0], mcus[2]),
                 even_high = hn::InterleaveUpper(d, mcus[0], mcus[2]);
      const Word odd_low = hn::InterleaveLower(d, mcus[1], mcus[3]),
                 odd_high = hn::InterleaveUpper(d, mcus[1], mcus[3]);
      words[w] = hn::InterleaveLower(d, even_low, odd_low);
      words[w + 1] = hn::InterleaveUpper(d, even_low, odd_low);
      words[w + 2] = hn::InterleaveLower(d, even_high, odd_high);
      words[w + 3] = hn::InterleaveUpper(d, even_high, odd_high);
    }
  }
#endif
}

HWY_INLINE Word byte_of(Word word, int index) {
  if (index == 0) return hn::And(word, hn::Set(Words(), 0xFF));
  if (index == 3) return hn::ShiftRight<24>(word);
#if HWY_TARGET == HWY_SCALAR
  return hn::And(hn::ShiftRightSame(word, 8 * index), hn::Set(Words(), 0xFF));
#else
  // An index with its top bit set gives a zero.
  alignas(16) static constexpr int32_t kPicks[2][4] = {{-255, -251, -247, -243},
                                                       {-254, -250, -246, -242}};
  const hn::Repartition<uint8_t, Words> bytes;
  const auto picks = hn::BitCast(bytes, hn::LoadDup128(Ints(), kPicks[index - 1]));
  return hn::BitCast(Words(), hn::TableLookupBytesOr0(hn::BitCast(bytes, word), picks));
#endif
}

HWY_INLINE Float sample_of(const Word* words, int index) {
  return hn::ConvertTo(Floats(), hn::BitCast(Ints(), byte_of(words[index / 4], index % 4)));
}

void load_grey(const uint8_t* pixels, size_t stride, SampleTile& tile) {
  const Floats d;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    for (int y = 0; y < 8; ++y) {
      Word words[2];
      load_words(pixels + y * stride + lane * 8, words);
#pragma GCC unroll 8
      for (int x = 0; x < 8; ++x) {
        hn::Store(sample_of(words, x) - hn::Set(d, 128), d, tile[8 * y + x] + lane);
      }
    }
  }
}

HWY_INLINE Float luma_of(Float red, Float green, Float blue, float offset = 0) {
  return hn::MulAdd(red, all(0.299F),
                    hn::MulAdd(green, all(0.587F), hn::MulAdd(blue, all(0.114F), all(offset))));
}

// Each channel is scaled by the root of its weight, which leaves a plain sum of squares.
class LightnessMeter {
 public:
  explicit LightnessMeter(const Lightness& lightness)
      : scales_{std::sqrt(lightness.red), std::sqrt(lightness.green()), std::sqrt(lightness.blue)},
        pedestal_(lightness.pedestal) {}

  // Less 128.
  HWY_INLINE Float of(Float red, Float green, Float blue) const {
    const auto scaled = [&](Float channel, float scale) HWY_ATTR {
      return hn::MulAdd(channel, all(scale), all(scale * pedestal_));
    };
    const Float r = scaled(red, scales_[0]);
    const Float g = scaled(green, scales_[1]);
    const Float b = scaled(blue, scales_[2]);
    return square_root(hn::MulAdd(r, r, hn::MulAdd(g, g, b * b))) - all(pedestal_ + 128);
  }

 private:
  std::array<float, 3> scales_;
  float pedestal_;
};

// The hardware is slow to follow this many rows at once. `row` is that of a vector's first MCU.
template <int kMcuRowBytes>
HWY_INLINE void prefetch_next_chunk(const uint8_t* row) {
  for (size_t at = 0; at < hn::Lanes(Floats()) * kMcuRowBytes; at += 64)
    __builtin_prefetch(row + kLanes * kMcuRowBytes + at);
}

// Cb and Cr are multiples of B - Y and R - Y, so only those differences are averaged.
template <int kAcross, bool kLightness>
void load_colour(const uint8_t* pixels, size_t stride, int down, const Lightness& lightness,
                 SampleTile* tiles) {
  const Floats d;
  const LightnessMeter meter(lightness);
  const int luma_tiles = kAcross * down;
  const Float cb_scale = hn::Set(d, 1 / (1.772F * luma_tiles));
  const Float cr_scale = hn::Set(d, 1 / (1.402F * luma_tiles));
  for (int y = 0; y < 8 * down; ++y) {
    const bool starts_sum = (y & (down - 1)) == 0;
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      Word words[6 * kAcross];
      const uint8_t* row = pixels + y * stride + lane * 8 * kAcross * 3;
      load_words(row, words);
      prefetch_next_chunk<8 * kAcross * 3>(row);
#pragma GCC unroll 8
      for (int chroma_x = 0; chroma_x < 8; ++chroma_x) {
        float* cb_out = tiles[luma_tiles][(y >> (down - 1)) * 8 + chroma_x] + lane;
        float* cr_out = tiles[luma_tiles + 1][(y >> (down - 1)) * 8 + chroma_x] + lane;
        // Red, blue and either green, for the lightness, or luma less 128.
        Float sums[3];
#pragma GCC unroll 2
        for (int i = 0; i < kAcross; ++i) {
          const int x = chroma_x * kAcross + i;
          const Float red = sample_of(words, 3 * x);
          const Float green = sample_of(words, 3 * x + 1);
          const Float blue = sample_of(words, 3 * x + 2);
          const Float sample =
              kLightness ? meter.of(red, green, blue) : luma_of(red, green, blue, -128);
          hn::Store(sample, d, tiles[y / 8 * kAcross + x / 8][y % 8 * 8 + x % 8] + lane);
          const Float third = kLightness ? green : sample;
          sums[0] = i == 0 ? red : sums[0] + red;
          sums[1] = i == 0 ? blue : sums[1] + blue;
          sums[2] = i == 0 ? third : sums[2] + third;
        }
        const Float luma = kLightness ? luma_of(sums[0], sums[2], sums[1]) : sums[2];
        const Float cb = starts_sum ? all(kLightness ? 0 : -128 / 1.772F) : hn::Load(d, cb_out);
        const Float cr = starts_sum ? all(kLightness ? 0 : -128 / 1.402F) : hn::Load(d, cr_out);
        hn::Store(hn::MulAdd(sums[1] - luma, cb_scale, cb), d, cb_out);
        hn::Store(hn::MulAdd(sums[0] - luma, cr_scale, cr), d, cr_out);
      }
    }
  }
}

void load_chunk(const uint8_t* pixels, size_t stride, const Frame& frame,
                const Lightness* lightness, SampleTile* tiles) {
  if (frame.channels() == 1) return load_grey(pixels, stride, tiles[0]);
  const Component& luma = frame.components[0];
  const auto load = lightness ? (luma.across == 1 ? load_colour<1, true> : load_colour<2, true>)
                              : (luma.across == 1 ? load_colour<1, false> : load_colour<2, false>);
  load(pixels, stride, luma.down, lightness ? *lightness : Lightness(), tiles);
}

// The sum of a channel over eight pixels. Pixels four apart lie in the same byte of their words,
// so they are added first, two channels at a time.
template <int kChannels>
HWY_INLINE Float sum_of_eight(const Word* words, int channel) {
  const Words d;
  Word sum = hn::Zero(d);
#pragma GCC unroll 4
  for (int index = channel; index < channel + 4 * kChannels; index += kChannels) {
    const auto spread = [&](Word word) HWY_ATTR {
      return hn::And(index % 2 == 0 ? word : hn::ShiftRight<8>(word), hn::Set(d, 0x00FF00FF));
    };
    const Word pairs = spread(words[index / 4]) + spread(words[index / 4 + kChannels]);
    sum += index % 4 < 2 ? hn::And(pairs, hn::Set(d, 0xFFFF)) : hn::ShiftRight<16>(pairs);
  }
  return hn::ConvertTo(Floats(), hn::BitCast(Ints(), sum));
}

// `rows` has two for each block of an MCU's height, nearest first.
template <int kChannels, int kAcross>
void average_rows(std::span<const uint8_t* const> rows, const Lightness& lightness,
                  Neighbours& out) {
  const Floats d;
  const LightnessMeter meter(lightness);
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    Float sums[kAcross][3];
    for (auto& block : sums) block[0] = block[1] = block[2] = hn::Zero(d);
    for (size_t y = 0; y < rows.size(); ++y) {
      Word words[2 * kAcross * kChannels];
      const uint8_t* row = rows[y] + lane * 8 * kAcross * kChannels;
      load_words(row, words);
      prefetch_next_chunk<8 * kAcross * kChannels>(row);
#pragma GCC unroll 6
      for (int i = 0; i < 3 * kAcross; ++i) {
        sums[i / 3][i % 3] += sum_of_eight<kChannels>(words + i / 3 * 2 * kChannels, i % kChannels);
      }
      if (y != 1) continue;
      const Float share = hn::Set(d, 1.0F / 16);
      for (int block = 0; block < 2; ++block) {
        const Float* rgb = sums[block % kAcross];
        hn::Store(meter.of(rgb[0] * share, rgb[1] * share, rgb[2] * share), d,
                  &out.nearest_blocks[block][lane]);
      }
    }
    const Float share = hn::Set(d, 1 / (16 * static_cast<float>(rows.size())));
    const auto mean = [&](int c) HWY_ATTR { return (sums[0][c] + sums[kAcross - 1][c]) * share; };
    const Float luma = luma_of(mean(0), mean(1), mean(2));
    hn::Store(meter.of(mean(0), mean(1), mean(2)), d, &out.means[0][lane]);
    hn::Store((mean(2) - luma) * hn::Set(d, 1 / 1.772F), d, &out.means[1][lane]);
    hn::Store((mean(0) - luma) * hn::Set(d, 1 / 1.402F), d, &out.means[2][lane]);
  }
}

void load_neighbours(std::span<const uint8_t* const> rows, const Frame& frame,
                     const Lightness& lightness, Neighbours& out) {
  if (frame.channels() == 1) return average_rows<1, 1>(rows, lightness, out);
  if (frame.components[0].across == 1) return average_rows<3, 1>(rows, lightness, out);
  average_rows<3, 2>(rows, lightness, out);
}

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {
namespace {

constexpr size_t kLongestChunkRow = size_t{kLanes} * 16 * 3;

// Copies `bytes` of a row from column `left`, repeating the image's last column and last row.
void copy_padded(ImageView image, int left, int y, size_t bytes, uint8_t* row) {
  const size_t pixel_bytes = image.channels;
  const size_t inside = std::min(bytes, (image.width - left) * pixel_bytes);
  std::memcpy(row, image.row(std::min(y, image.height - 1)) + left * pixel_bytes, inside);
  // Each copy doubles the run of the last pixel.
  for (size_t filled = inside, run = pixel_bytes; filled < bytes; filled += run, run *= 2) {
    std::memcpy(row + filled, row + filled - run, std::min(run, bytes - filled));
  }
}

}  // namespace

HWY_EXPORT(load_chunk);
HWY_EXPORT(load_neighbours);

void load_samples(ImageView image, const Frame& frame, ChunkPosition chunk,
                  const Lightness* lightness, SampleTile* tiles) {
  const Size extent = {kLanes * frame.mcu_size.width, frame.mcu_size.height};
  const int left = chunk.column * extent.width;
  const int top = chunk.row * extent.height;
  const size_t pixel_bytes = image.channels;
  const auto load = HWY_DYNAMIC_DISPATCH(load_chunk);
  if (left + extent.width <= image.width && top + extent.height <= image.height) {
    load(image.row(top) + left * pixel_bytes, image.row_bytes(), frame, lightness, tiles);
    return;
  }

  std::array<uint8_t, 16 * kLongestChunkRow> padded;
  const size_t stride = extent.width * pixel_bytes;
  for (int y = 0; y < extent.height; ++y) {
    copy_padded(image, left, top + y, stride, &padded[y * stride]);
  }
  load(padded.data(), stride, frame, lightness, tiles);
}

Surroundings load_surroundings(ImageView image, const Frame& frame, ChunkPosition chunk,
                               const Lightness& lightness) {
  constexpr int kMostRows = 4;
  const int width = kLanes * frame.mcu_size.width;
  const int left = chunk.column * width;
  const size_t pixel_bytes = image.channels;
  const auto load = [&](int nearest, int direction, Neighbours& out) {
    std::array<std::array<uint8_t, kLongestChunkRow>, kMostRows> padded;
    std::array<const uint8_t*, kMostRows> rows{};
    const int count = frame.mcu_size.height / 4;
    for (int i = 0; i < count; ++i) {
      const int y = std::clamp(nearest + direction * (4 * i + 2), 0, image.height - 1);
      rows[i] = image.row(y) + left * pixel_bytes;
      if (left + width <= image.width) continue;
      copy_padded(image, left, y, width * pixel_bytes, padded[i].data());
      rows[i] = padded[i].data();
    }
    HWY_DYNAMIC_DISPATCH(load_neighbours)(std::span(rows).first(count), frame, lightness, out);
  };
  Surroundings surroundings;
  load(chunk.row * frame.mcu_size.height, -1, surroundings.above);
  load((chunk.row + 1) * frame.mcu_size.height, 1, surroundings.below);
  return surroundings;
}

}  // namespace tessera::jpeg
#endif
