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

// Reads one row of each lane's MCU. quads[channel][q] gets that channel of pixels 4q to 4q + 3.
template <int kChannels, int kQuads>
HWY_INLINE void load_quads(const uint8_t* row, Word (&quads)[kChannels][kQuads]) {
  const Words words;
#if HWY_TARGET == HWY_SCALAR
  for (int channel = 0; channel < kChannels; ++channel) {
    for (int q = 0; q < kQuads; ++q) {
      uint32_t quad = 0;
      for (int i = 0; i < 4; ++i) quad |= uint32_t{row[(4 * q + i) * kChannels + channel]} << 8 * i;
      quads[channel][q] = hn::Set(words, quad);
    }
  }
#else
  const hn::Repartition<uint8_t, Words> bytes;
#pragma GCC unroll 4
  for (int q = 0; q < kQuads; ++q) {
    const uint8_t* from = row + q * hn::Lanes(bytes) * kChannels;
    hn::Vec<decltype(bytes)> planes[3];
    if constexpr (kChannels == 1) {
      planes[0] = hn::LoadU(bytes, from);
    } else {
      hn::LoadInterleaved3(bytes, from, planes[0], planes[1], planes[2]);
    }
#pragma GCC unroll 3
    for (int c = 0; c < kChannels; ++c) quads[c][q] = hn::BitCast(words, planes[c]);
  }
  const auto unzip = [&](Word& low, Word& high) HWY_ATTR {
    const Word even = hn::ConcatEven(words, high, low);
    high = hn::ConcatOdd(words, high, low);
    low = even;
  };
#pragma GCC unroll 3
  for (auto& channel : quads) {
    unzip(channel[0], channel[1]);
    if constexpr (kQuads == 4) {
      unzip(channel[2], channel[3]);
      unzip(channel[0], channel[2]);
      unzip(channel[1], channel[3]);
    }
  }
#endif
}

HWY_INLINE Float sample_of(Word quad, int index) {
  const Word byte = hn::And(hn::ShiftRightSame(quad, 8 * index), hn::Set(Words(), 0xFF));
  return hn::ConvertTo(Floats(), hn::BitCast(hn::RebindToSigned<Floats>(), byte));
}

void load_grey(const uint8_t* pixels, size_t stride, SampleTile& tile) {
  const Floats d;
  for (size_t lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    for (int y = 0; y < 8; ++y) {
      Word quads[1][2];
      load_quads(pixels + y * stride + lane * 8, quads);
#pragma GCC unroll 8
      for (int x = 0; x < 8; ++x) {
        hn::Store(sample_of(quads[0][x / 4], x % 4) - hn::Set(d, 128), d, tile[8 * y + x] + lane);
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
      Word quads[3][2 * kAcross];
      load_quads(pixels + y * stride + lane * 8 * kAcross * 3, quads);
#pragma GCC unroll 8
      for (int chroma_x = 0; chroma_x < 8; ++chroma_x) {
        float* cb_out = tiles[luma_tiles][(y >> (down - 1)) * 8 + chroma_x] + lane;
        float* cr_out = tiles[luma_tiles + 1][(y >> (down - 1)) * 8 + chroma_x] + lane;
        Float cb = starts_sum ? hn::Zero(d) : hn::Load(d, cb_out);
        Float cr = starts_sum ? hn::Zero(d) : hn::Load(d, cr_out);
#pragma GCC unroll 2
        for (int i = 0; i < kAcross; ++i) {
          const int x = chroma_x * kAcross + i;
          const Float red = sample_of(quads[0][x / 4], x % 4);
          const Float green = sample_of(quads[1][x / 4], x % 4);
          const Float blue = sample_of(quads[2][x / 4], x % 4);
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
