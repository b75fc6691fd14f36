#include "codec/jpeg/decoder/row_kernels.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/jpeg/decoder/row_kernels.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tessera::jpeg::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// In 65536ths.
constexpr int kRedFromCr = 91881;
constexpr int kGreenFromCb = -22554;
constexpr int kGreenFromCr = -46802;
constexpr int kBlueFromCb = 116130;

#if HWY_TARGET == HWY_SCALAR

void upsample(const uint8_t* near, const uint8_t* far, size_t width, UpsampleBias bias,
              uint8_t* out) {
  plain_upsample_row(near, far, width, bias, out);
}

void convert(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr, size_t width,
             uint8_t* rgb) {
  plain_ycbcr_to_rgb(luma, cb, cr, width, rgb);
}

#else

using Octets = hn::CappedTag<uint8_t, 64>;
using Shorts = hn::Repartition<int16_t, Octets>;
using Ints = hn::Repartition<int32_t, Octets>;
using Octet = hn::Vec<Octets>;
using Short = hn::Vec<Shorts>;

HWY_INLINE Octet interleave(Short even, Short odd) {
  return hn::BitCast(Octets(), hn::Or(even, hn::ShiftLeft<8>(odd)));
}

HWY_INLINE Octet clamp_and_interleave(Short even, Short odd) {
#if HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  alignas(16) static constexpr uint8_t kInTurn[16] = {0, 8,  1, 9,  2, 10, 3, 11,
                                                      4, 12, 5, 13, 6, 14, 7, 15};
  return hn::TableLookupBytes(Octet{_mm256_packus_epi16(even.raw, odd.raw)},
                              hn::LoadDup128(Octets(), kInTurn));
#else
  const Short darkest = hn::Zero(Shorts()), brightest = hn::Set(Shorts(), 255);
  return interleave(hn::Clamp(even, darkest, brightest), hn::Clamp(odd, darkest, brightest));
#endif
}

void upsample(const uint8_t* near, const uint8_t* far, size_t width, UpsampleBias bias,
              uint8_t* out) {
  const Shorts d;
  const hn::Rebind<uint8_t, Shorts> narrow;
  const Short three = hn::Set(d, 3);
  const auto blend = [&](ptrdiff_t x) HWY_ATTR {
    return hn::PromoteTo(d, hn::LoadU(narrow, near + x)) * three +
           hn::PromoteTo(d, hn::LoadU(narrow, far + x));
  };
  for (ptrdiff_t x = 0; x < static_cast<ptrdiff_t>(width); x += hn::Lanes(d)) {
    const Short centre = blend(x) * three;
    const Short even = hn::ShiftRight<4>(centre + blend(x - 1) + hn::Set(d, bias.even));
    const Short odd = hn::ShiftRight<4>(centre + blend(x + 1) + hn::Set(d, bias.odd));
    hn::StoreU(interleave(even, odd), Octets(), out + 2 * x);
  }
}

HWY_INLINE hn::Vec<Ints> green_offset(Short cb_cr_pairs) {
  const Short weights = hn::BitCast(
      Shorts(), hn::Set(Ints(), (kGreenFromCb & 0xFFFF) | (kGreenFromCr + 65536) << 16));
  auto odd = hn::Zero(Ints());
  // The half can't start the sum: NEON would add it twice to some lanes and never to the rest.
  const auto even =
      hn::ReorderWidenMulAccumulate(Ints(), cb_cr_pairs, weights, hn::Zero(Ints()), odd);
  return hn::ShiftRight<16>(hn::RearrangeToOddPlusEven(even, odd) + hn::Set(Ints(), 32768));
}

// Factors that don't fit 16 bits are split into a whole multiple and a remainder that does.
HWY_INLINE void convert_shorts(Short luma, Short cb, Short cr, Short (&rgb)[3]) {
  const Shorts d;
  const auto rounded_product = [&](Short value, int factor) HWY_ATTR {
    // For a chroma sample, dropping the factor's last bit changes no product.
    return hn::MulFixedPoint15(value, hn::Set(d, factor / 2));
  };
  rgb[0] = luma + cr + rounded_product(cr, kRedFromCr - 65536);
  rgb[1] = luma - cr +
           hn::ReorderDemote2To(d, green_offset(hn::InterleaveLower(d, cb, cr)),
                                green_offset(hn::InterleaveUpper(d, cb, cr)));
  rgb[2] = luma + cb + cb + rounded_product(cb, kBlueFromCb - 2 * 65536);
}

HWY_INLINE void convert_vector(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr,
                               uint8_t* rgb) {
  const Shorts d;
  const hn::RebindToUnsigned<Shorts> words;
  const auto load = [&](const uint8_t* from, int parity) HWY_ATTR {
    const auto pairs = hn::BitCast(words, hn::LoadU(Octets(), from));
    return hn::BitCast(
        d, parity == 0 ? hn::And(pairs, hn::Set(words, 0xFF)) : hn::ShiftRight<8>(pairs));
  };
  const Short middle = hn::Set(d, 128);
  Short even[3];
  Short odd[3];
  convert_shorts(load(luma, 0), load(cb, 0) - middle, load(cr, 0) - middle, even);
  convert_shorts(load(luma, 1), load(cb, 1) - middle, load(cr, 1) - middle, odd);
  hn::StoreInterleaved3(clamp_and_interleave(even[0], odd[0]),
                        clamp_and_interleave(even[1], odd[1]),
                        clamp_and_interleave(even[2], odd[2]), Octets(), rgb);
}

void convert(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr, size_t width,
             uint8_t* rgb) {
  const size_t step = hn::Lanes(Octets());
  size_t x = 0;
  for (; x + step <= width; x += step) convert_vector(luma + x, cb + x, cr + x, rgb + 3 * x);
  if (x == width) return;
  uint8_t tail[3 * 64];
  convert_vector(luma + x, cb + x, cr + x, tail);
  std::memcpy(rgb + 3 * x, tail, 3 * (width - x));
}

#endif

}  // namespace tessera::jpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::jpeg {

HWY_EXPORT(upsample);
HWY_EXPORT(convert);

void upsample_row(const uint8_t* near, const uint8_t* far, size_t width, UpsampleBias bias,
                  uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(upsample)(near, far, width, bias, out);
}

void ycbcr_to_rgb(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr, size_t width,
                  uint8_t* rgb) {
  HWY_DYNAMIC_DISPATCH(convert)(luma, cb, cr, width, rgb);
}

void plain_upsample_row(const uint8_t* near, const uint8_t* far, size_t width, UpsampleBias bias,
                        uint8_t* out) {
  const auto blend = [&](ptrdiff_t x) { return 3 * near[x] + far[x]; };
  for (ptrdiff_t x = 0; x < static_cast<ptrdiff_t>(width); ++x) {
    out[2 * x] = (3 * blend(x) + blend(x - 1) + bias.even) / 16;
    out[2 * x + 1] = (3 * blend(x) + blend(x + 1) + bias.odd) / 16;
  }
}

void plain_ycbcr_to_rgb(const uint8_t* luma, const uint8_t* cb, const uint8_t* cr, size_t width,
                        uint8_t* rgb) {
  using namespace HWY_NAMESPACE;
  for (size_t x = 0; x < width; ++x) {
    const auto with = [&](int offset) {
      return std::clamp(luma[x] + ((offset + 32768) >> 16), 0, 255);
    };
    *rgb++ = with(kRedFromCr * (cr[x] - 128));
    *rgb++ = with(kGreenFromCb * (cb[x] - 128) + kGreenFromCr * (cr[x] - 128));
    *rgb++ = with(kBlueFromCb * (cb[x] - 128));
  }
}

}  // namespace tessera::jpeg
#endif
