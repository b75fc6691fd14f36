#include "codec/jpeg/encoder/load_samples.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/encoder/load_samples.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Words = hn::RebindToUnsigned<Floats>;
using Float = hn::Vec<Floats>;
using Word = hn::Vec<Words>;

#if HWY_TARGET != HWY_SCALAR
// Sixteen bytes from every `stride`, to fill the vector.
template <class D>
HWY_INLINE hn::Vec<D> load_pieces(D d, const uint8_t* from, size_t stride) {
  if constexpr (hn::MaxLanes(D()) == 16) {
    return hn::LoadU(d, from);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_pieces(half, from + hn::Lanes(half) / 16 * stride, stride),
                       load_pieces(half, from, stride));
  }
}
#endif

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

HWY_INLINE Float sample_of(const Word* words, int index) {
  const Word shifted =
      index % 4 == 0 ? words[index / 4] : hn::ShiftRightSame(words[index / 4], 8 * (index % 4));
  const Word byte = index % 4 == 3 ? shifted : hn::And(shifted, hn::Set(Words(), 0xFF));
  return hn::ConvertTo(Floats(), hn::BitCast(hn::RebindToSigned<Floats>(), byte));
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

HWY_INLINE Float lightness_of(const Lightness& lightness, Float red, Float green, Float blue) {
  const Floats d;
  const auto term = [&](Float channel, float weight) HWY_ATTR {
    const Float raised = channel + hn::Set(d, lightness.pedestal);
    return raised * raised * hn::Set(d, weight);
  };
  const Float sum =
      term(red, lightness.red) + term(green, lightness.green()) + term(blue, lightness.blue);
  return hn::Sqrt(sum) - hn::Set(d, lightness.pedestal + 128);
}

// Cb and Cr are multiples of B - Y and R - Y, so only those differences are averaged.
template <int kAcross, bool kLightness>
void load_colour(const uint8_t* pixels, size_t stride, int down, const Lightness lightness,
                 SampleTile* tiles) {
  const Floats d;
  const int luma_tiles = kAcross * down;
  const Float cb_scale = hn::Set(d, 1 / (1.772F * luma_tiles));
  const Float cr_scale = hn::Set(d, 1 / (1.402F * luma_tiles));
  for (int y = 0; y < 8 * down; ++y) {
    const bool starts_sum = (y & (down - 1)) == 0;
    for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      Word words[6 * kAcross];
      const uint8_t* row = pixels + y * stride + lane * 8 * kAcross * 3;
      load_words(row, words);
      // The hardware is slow to follow this many rows at once.
      for (size_t at = 0; at < hn::Lanes(d) * 24 * kAcross; at += 64)
        __builtin_prefetch(row + kLanes * 24 * kAcross + at);
#pragma GCC unroll 8
      for (int chroma_x = 0; chroma_x < 8; ++chroma_x) {
        float* cb_out = tiles[luma_tiles][(y >> (down - 1)) * 8 + chroma_x] + lane;
        float* cr_out = tiles[luma_tiles + 1][(y >> (down - 1)) * 8 + chroma_x] + lane;
        Float cb = starts_sum ? hn::Zero(d) : hn::Load(d, cb_out);
        Float cr = starts_sum ? hn::Zero(d) : hn::Load(d, cr_out);
#pragma GCC unroll 2
        for (int i = 0; i < kAcross; ++i) {
          const int x = chroma_x * kAcross + i;
          const Float red = sample_of(words, 3 * x);
          const Float green = sample_of(words, 3 * x + 1);
          const Float blue = sample_of(words, 3 * x + 2);
          const Float luma =
              hn::MulAdd(red, hn::Set(d, 0.299F),
                         hn::MulAdd(green, hn::Set(d, 0.587F), blue * hn::Set(d, 0.114F)));
          hn::Store(kLightness ? lightness_of(lightness, red, green, blue) : luma - hn::Set(d, 128),
                    d, tiles[y / 8 * kAcross + x / 8][y % 8 * 8 + x % 8] + lane);
          cb = hn::MulAdd(blue - luma, cb_scale, cb);
          cr = hn::MulAdd(red - luma, cr_scale, cr);
        }
        hn::Store(cb, d, cb_out);
        hn::Store(cr, d, cr_out);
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

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(load_chunk);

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

  std::array<uint8_t, size_t{kLanes} * 16 * 16 * 3> padded;
  const size_t stride = extent.width * pixel_bytes;
  const size_t inside = std::min(extent.width, image.width - left) * pixel_bytes;
  for (int y = 0; y < extent.height; ++y) {
    uint8_t* row = &padded[y * stride];
    std::memcpy(row, image.row(std::min(top + y, image.height - 1)) + left * pixel_bytes, inside);
    // Each copy doubles the run of the last pixel.
    for (size_t filled = inside, run = pixel_bytes; filled < stride; filled += run, run *= 2) {
      std::memcpy(row + filled, row + filled - run, std::min(run, stride - filled));
    }
  }
  load(padded.data(), stride, frame, lightness, tiles);
}

}  // namespace tessera::jpeg
#endif
