#include "codec/study/transforms/blocks.h"

#include <cmath>
#include <cstring>

#include "codec/jpeg/core/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/study/transforms/blocks.cpp"
#include <hwy/foreach_target.h>  // before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::study::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Reals = hn::CappedTag<double, 8>;
using Vector = hn::Vec<Reals>;
constexpr Reals kReals;
constexpr hn::Rebind<int32_t, Reals> kInts;
constexpr hn::Rebind<int16_t, Reals> kShorts;
constexpr hn::Rebind<uint8_t, Reals> kBytes;
constexpr size_t kLanes = hn::MaxLanes(kReals);

// Far above the arithmetic's error, so that a true half always rounds the same way.
constexpr double kNudge = 1e-10;

// BT.601, as JFIF uses it.
constexpr double kRed = 0.299;
constexpr double kBlue = 0.114;
constexpr double kGreen = 1 - kRed - kBlue;
constexpr double kCbSpan = 2 * (1 - kBlue);
constexpr double kCrSpan = 2 * (1 - kRed);

struct alignas(64) Block {
  Matrix8 entries;

  Vector load(size_t i) const { return Load(kReals, &entries[i]); }
  void store(size_t i, Vector vector) { Store(vector, kReals, &entries[i]); }
};

HWY_INLINE Vector all(double value) { return Set(kReals, value); }

HWY_INLINE void transpose(const Block& in, Block& out) {
#pragma GCC unroll 64
  for (size_t i = 0; i < 64; ++i) out.entries[i] = in.entries[i % 8 * 8 + i / 8];
}

HWY_INLINE void multiply(const Block& left, const Block& right, Block& out) {
  for (size_t x = 0; x < 8; x += kLanes) {
    Vector rows[8];
#pragma GCC unroll 8
    for (size_t k = 0; k < 8; ++k) rows[k] = right.load(8 * k + x);
    for (size_t y = 0; y < 64; y += 8) {
      Vector sum = Mul(all(left.entries[y]), rows[0]);
#pragma GCC unroll 8
      for (size_t k = 1; k < 8; ++k) sum = MulAdd(all(left.entries[y + k]), rows[k], sum);
      out.store(y + x, sum);
    }
  }
}

class Transformer {
 public:
  explicit Transformer(const BlockTransform& transform)
      : basis_{transform.matrix()}, by_fft_(transform.method == BlockTransform::Method::kFft) {
    transpose(basis_, transposed_);
  }

  HWY_INLINE void forward(Block& block) const {
    Block half;
    if (by_fft_) {
      transpose(block, half);
      fft_columns(half);
      transpose(half, block);
      fft_columns(block);
    } else {
      multiply(basis_, block, half);
      multiply(half, transposed_, block);
    }
  }

  HWY_INLINE void inverse(Block& block) const {
    Block half;
    multiply(transposed_, block, half);
    multiply(half, basis_, block);
  }

 private:
  // Makhoul (1980): reorder to 0 2 4 6 7 5 3 1, take the FFT, and rotate term k by k pi / 16. The
  // input is real, so terms 5 to 7 mirror 3 to 1.
  HWY_INLINE void fft_columns(Block& block) const {
    for (size_t x = 0; x < 8; x += kLanes) {
      const auto row = [&](size_t y) HWY_ATTR { return block.load(8 * y + x); };
      const auto rotate = [&](size_t k, Vector real, Vector imaginary) HWY_ATTR {
        const Vector cosine = all(basis_.entries[8 * k]);  // with the DCT's scale
        const Vector sine = all(basis_.entries[8 * (8 - k)]);
        block.store(8 * k + x, MulAdd(real, cosine, Mul(imaginary, sine)));
        block.store(8 * (8 - k) + x, NegMulAdd(imaginary, cosine, Mul(real, sine)));
      };
      const Vector sum0 = Add(row(0), row(7)), difference0 = Sub(row(0), row(7));
      const Vector sum1 = Add(row(2), row(5)), difference1 = Sub(row(2), row(5));
      const Vector sum2 = Add(row(4), row(3)), difference2 = Sub(row(4), row(3));
      const Vector sum3 = Add(row(6), row(1)), difference3 = Sub(row(6), row(1));
      const Vector even = Add(sum0, sum2), odd = Add(sum1, sum3);
      const Vector turned_real = Mul(all(M_SQRT1_2), Sub(difference1, difference3));
      const Vector turned_imaginary = Mul(all(-M_SQRT1_2), Add(difference1, difference3));
      block.store(x, Mul(all(basis_.entries[0]), Add(even, odd)));
      block.store(32 + x, Mul(all(basis_.entries[0]), Sub(even, odd)));
      rotate(1, Add(difference0, turned_real), Sub(turned_imaginary, difference2));
      rotate(2, Sub(sum0, sum2), Sub(sum3, sum1));
      rotate(3, Sub(difference0, turned_real), Add(turned_imaginary, difference2));
    }
  }

  Block basis_;
  Block transposed_;
  bool by_fft_;
};

Block steps_of(const BlockScheme& scheme) {
  Block steps;
  for (size_t i = 0; i < 64; ++i) {
    steps.entries[i] = std::max(1.0, jpeg::kAnnexKLuma[i] * scheme.table_scale);
  }
  return steps;
}

// The part of a block that lies inside the image.
struct Place {
  Place(Size image, size_t index) {
    const size_t across = (image.width + 7) / 8;
    left = static_cast<int>(index % across * 8);
    top = static_cast<int>(index / across * 8);
    width = std::min(8, image.width - left);
    height = std::min(8, image.height - top);
  }

  int left, top, width, height;
};

using Tile = std::array<uint8_t, size_t{64} * 3>;

void pad(ImageView image, const Place& place, bool repeat_edges, Tile& tile) {
  tile.fill(128);
  for (int y = 0; y < (repeat_edges ? 8 : place.height); ++y) {
    const uint8_t* row = image.row(place.top + std::min(y, place.height - 1));
    for (int x = 0; x < (repeat_edges ? 8 : place.width); ++x) {
      std::copy_n(row + (place.left + std::min(x, place.width - 1)) * image.channels,
                  image.channels, &tile[(8 * y + x) * image.channels]);
    }
  }
}

HWY_INLINE Vector centred(hn::Vec<decltype(kBytes)> samples) {
  return Sub(PromoteTo(kReals, PromoteTo(kInts, samples)), all(128));
}

HWY_INLINE auto to_samples(Vector value) {
  const Vector clipped = Min(Max(Add(value, all(128.5 + kNudge)), all(0)), all(255));
  return DemoteTo(kBytes, DemoteTo(kInts, clipped));
}

HWY_INLINE void load_pixels(const uint8_t* pixels, size_t stride, int channels, bool ycbcr,
                            std::array<Block, 3>& blocks) {
  for (size_t i = 0; i < 64; i += kLanes) {
    const uint8_t* from = pixels + i / 8 * stride + i % 8 * channels;
    if (channels == 1) {
      blocks[0].store(i, centred(LoadU(kBytes, from)));
      continue;
    }
    hn::Vec<decltype(kBytes)> first, second, third;
    LoadInterleaved3(kBytes, from, first, second, third);
    const Vector r = centred(first), g = centred(second), b = centred(third);
    const Vector y = MulAdd(all(kRed), r, MulAdd(all(kGreen), g, Mul(all(kBlue), b)));
    blocks[0].store(i, ycbcr ? y : r);
    blocks[1].store(i, ycbcr ? Mul(Sub(b, y), all(1 / kCbSpan)) : g);
    blocks[2].store(i, ycbcr ? Mul(Sub(r, y), all(1 / kCrSpan)) : b);
  }
}

HWY_INLINE void store_pixels(const std::array<Block, 3>& blocks, int channels, bool ycbcr,
                             Tile& tile) {
  for (size_t i = 0; i < 64; i += kLanes) {
    if (channels == 1) {
      StoreU(to_samples(blocks[0].load(i)), kBytes, &tile[i]);
      continue;
    }
    Vector r = blocks[0].load(i), g = blocks[1].load(i), b = blocks[2].load(i);
    if (ycbcr) {
      const Vector y = r, cb = g, cr = b;
      r = MulAdd(all(kCrSpan), cr, y);
      b = MulAdd(all(kCbSpan), cb, y);
      g = Mul(NegMulAdd(all(kRed), r, NegMulAdd(all(kBlue), b, y)), all(1 / kGreen));
    }
    StoreInterleaved3(to_samples(r), to_samples(g), to_samples(b), kBytes, &tile[3 * i]);
  }
}

HWY_INLINE void quantize(const Block& block, const Block& reciprocals, QuantizedBlock& out) {
  uint64_t zeros = 0;
#pragma GCC unroll 8
  for (size_t i = 0; i < 64; i += kLanes) {
    const Vector rounded = Round(Mul(block.load(i), reciprocals.load(i)));
    StoreU(DemoteTo(kShorts, DemoteTo(kInts, rounded)), kShorts, &out.values[i]);
    std::array<uint8_t, 8> bits;
    StoreMaskBits(kReals, Eq(rounded, Zero(kReals)), bits.data());
    zeros |= uint64_t{bits[0]} << i;
  }
  out.nonzero = ~zeros;
}

void quantize_places(ImageView image, const BlockScheme& scheme, size_t first,
                     std::span<QuantizedBlock> out) {
  const Transformer transformer(scheme.transform);
  Block reciprocals = steps_of(scheme);
  for (double& entry : reciprocals.entries) entry = (1 + kNudge) / entry;
  const int channels = image.channels;
  std::array<Block, 3> blocks;
  Tile tile;
  for (size_t done = 0; done < out.size(); done += channels) {
    const Place place(image.size(), first++);
    const bool whole = place.width == 8 && place.height == 8;
    if (!whole) pad(image, place, scheme.repeat_edges, tile);
    load_pixels(whole ? image.row(place.top) + place.left * channels : tile.data(),
                whole ? image.row_bytes() : 8 * channels, channels, scheme.ycbcr, blocks);
    for (int channel = 0; channel < channels; ++channel) {
      transformer.forward(blocks[channel]);
      quantize(blocks[channel], reciprocals, out[done + channel]);
    }
  }
}

void restore_places(std::span<const QuantizedBlock> in, const BlockScheme& scheme, size_t first,
                    Image& image) {
  const Transformer transformer(scheme.transform);
  const Block steps = steps_of(scheme);
  const int channels = image.channels();
  std::array<Block, 3> blocks{};
  Tile tile;
  for (size_t done = 0; done < in.size(); done += channels) {
    for (int channel = 0; channel < channels; ++channel) {
      for (size_t i = 0; i < 64; i += kLanes) {
        const auto values = PromoteTo(kInts, LoadU(kShorts, &in[done + channel].values[i]));
        blocks[channel].store(i, Mul(PromoteTo(kReals, values), steps.load(i)));
      }
      transformer.inverse(blocks[channel]);
    }
    store_pixels(blocks, channels, scheme.ycbcr, tile);
    const Place place(image.size(), first++);
    for (int y = 0; y < place.height; ++y) {
      std::memcpy(image.row(place.top + y) + place.left * channels, &tile[8 * y * channels],
                  place.width * channels);
    }
  }
}

Matrix8 transform_one(const Matrix8& samples, const BlockTransform& transform) {
  Block block = {samples};
  Transformer(transform).forward(block);
  return block.entries;
}

}  // namespace tessera::study::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::study {

HWY_EXPORT(quantize_places);
HWY_EXPORT(restore_places);
HWY_EXPORT(transform_one);

void quantize_blocks(ImageView image, const BlockScheme& scheme, size_t first,
                     std::span<QuantizedBlock> blocks) {
  HWY_DYNAMIC_DISPATCH(quantize_places)(image, scheme, first, blocks);
}

void restore_blocks(std::span<const QuantizedBlock> blocks, const BlockScheme& scheme, size_t first,
                    Image& image) {
  HWY_DYNAMIC_DISPATCH(restore_places)(blocks, scheme, first, image);
}

Matrix8 transform_block(const Matrix8& samples, const BlockTransform& transform) {
  return HWY_DYNAMIC_DISPATCH(transform_one)(samples, transform);
}

}  // namespace tessera::study
#endif
