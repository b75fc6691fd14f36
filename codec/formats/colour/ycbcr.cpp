#include "codec/formats/colour/ycbcr.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "codec/formats/parsing/unreadable.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/formats/colour/ycbcr.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "codec/base/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::formats::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using vectors::HWY_NAMESPACE::nearest_int;
using Work = YcbcrRows::Work;
using Floats = hn::CappedTag<float, 16>;

// Three parts of one row and one of another. Each is copied first, so that whole vectors can be
// read.
template <typename Sample>
void blend_rows(Work& work, int c, int near, int far, int count, float* out) {
  const Floats d;
  const auto copy = [&](int y, size_t slot) {
    auto* row = reinterpret_cast<Sample*>(&work.copies[slot * work.planes.size.width]);
    std::memcpy(row, work.planes.data[c] + y * work.planes.stride[c], count * sizeof(Sample));
    return row;
  };
  const auto load = [&](const Sample* samples) HWY_ATTR {
    const auto integers = hn::LoadU(hn::Rebind<Sample, Floats>(), samples);
    return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<Floats>(), integers));
  };
  const Sample* most = copy(near, 0);
  const Sample* least = far == near ? most : copy(far, 1);
  for (int x = 0; x < count; x += hn::Lanes(d)) {
    const auto a = load(most + x);
    hn::StoreU(hn::MulAdd(hn::Sub(load(least + x), a), hn::Set(d, 0.25F), a), d, out + x);
  }
}

// `in` has room for one more sample at each end.
void double_width(float* in, int count, float* out) {
  const Floats d;
  const auto quarter = hn::Set(d, 0.25F);
  in[-1] = in[0];
  in[count] = in[count - 1];
  for (int x = 0; x < count; x += hn::Lanes(d)) {
    const auto middle = hn::LoadU(d, in + x);
    hn::StoreInterleaved2(hn::MulAdd(hn::Sub(hn::LoadU(d, in + x - 1), middle), quarter, middle),
                          hn::MulAdd(hn::Sub(hn::LoadU(d, in + x + 1), middle), quarter, middle), d,
                          out + 2 * x);
  }
}

void gather_rows(Work& work, int y) {
  const auto blend = work.planes.bits > 8 ? blend_rows<uint16_t> : blend_rows<uint8_t>;
  const Size size = work.planes.size;
  const int chroma = work.planes.chroma;
  blend(work, 0, y, y, size.width, work.rows[0].data());
  const int near = chroma == 1 ? y / 2 : y;
  const int far = chroma == 1 ? std::clamp(near + y % 2 * 2 - 1, 0, (size.height - 1) / 2) : y;
  for (int c = 1; c < 3 && chroma != 0; ++c) {
    if (chroma == 3) {
      blend(work, c, y, y, size.width, work.rows[c].data());
    } else {
      blend(work, c, near, far, (size.width + 1) / 2, &work.half_row[1]);
      double_width(&work.half_row[1], (size.width + 1) / 2, work.rows[c].data());
    }
  }
}

template <typename Sample>
void apply_matrix(const Work& work, Sample* HWY_RESTRICT out) {
  const Floats d;
  const hn::Rebind<Sample, Floats> narrow;
  auto matrix = work.matrix;
  for (auto& row : matrix) {
    for (float& factor : row) factor *= std::numeric_limits<Sample>::max();
  }
  for (int x = 0; x < work.planes.size.width; x += hn::Lanes(d)) {
    const auto channel = [&](const std::array<float, 4>& row) HWY_ATTR {
      auto sum = hn::MulAdd(hn::LoadU(d, &work.rows[0][x]), hn::Set(d, row[0]), hn::Set(d, row[3]));
      sum = hn::MulAdd(hn::LoadU(d, &work.rows[1][x]), hn::Set(d, row[1]), sum);
      sum = hn::MulAdd(hn::LoadU(d, &work.rows[2][x]), hn::Set(d, row[2]), sum);
      return hn::DemoteTo(narrow, nearest_int(sum));
    };
    hn::StoreInterleaved3(channel(matrix[0]), channel(matrix[1]), channel(matrix[2]), narrow,
                          out + 3 * x);
  }
}

}  // namespace

void convert_row(Work& work, int y, bool deep) {
  gather_rows(work, y);
  if (deep) return apply_matrix(work, work.rgb.data());
  apply_matrix(work, reinterpret_cast<uint8_t*>(work.rgb.data()));
}

}  // namespace tessera::formats::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::formats {
namespace {

using Matrix = std::array<std::array<double, 3>, 3>;

constexpr int kIdentityMatrix = 0;

Matrix from_luma_weights(double red, double blue) {
  const double green = 1 - red - blue;
  return {{{1, 0, 2 * (1 - red)},
           {1, -2 * blue * (1 - blue) / green, -2 * red * (1 - red) / green},
           {1, 2 * (1 - blue), 0}}};
}

// The weights are the shares of white's luminance that the primaries give (H.273, 8.3).
Matrix from_primaries(const Chromaticities& xy) {
  // By the lever rule, a primary's part in white is the area of the triangle opposite it.
  const auto luminance = [&](size_t own, size_t next, size_t last) {
    return xy[own + 1] * ((xy[next] - xy[0]) * (xy[last + 1] - xy[1]) -
                          (xy[last] - xy[0]) * (xy[next + 1] - xy[1]));
  };
  const double red = luminance(2, 4, 6), green = luminance(4, 6, 2), blue = luminance(6, 2, 4);
  return from_luma_weights(red / (red + green + blue), blue / (red + green + blue));
}

// H.273 table 4.
Matrix matrix_for(int code, Cicp space) {
  switch (code) {
    case kIdentityMatrix:
      return {{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}};
    case 1:
      return from_luma_weights(0.2126, 0.0722);
    case Cicp::kUnspecified:
    case 5:
    case 6:
      return from_luma_weights(0.299, 0.114);
    case 4:
      return from_luma_weights(0.30, 0.11);
    case 7:
      return from_luma_weights(0.212, 0.087);
    case 8:
      return {{{1, -1, 1}, {1, 1, 0}, {1, -1, -1}}};
    case 9:
      return from_luma_weights(0.2627, 0.0593);
    case 12:
      return from_primaries(space.chromaticities().value_or(kSrgbChromaticities));
    default:
      throw not_readable("an image with colour matrix " + std::to_string(code) + " of H.273");
  }
}

Buffer<float> zeroed_row(int width) {
  Buffer<float> row(width + 64);
  std::ranges::fill(row.span(), 0.0F);
  return row;
}

}  // namespace

HWY_EXPORT(convert_row);

YcbcrRows::YcbcrRows(const Planes& planes, Cicp space) {
  const int width = planes.size.width;
  work_.planes = planes;
  for (Buffer<float>& row : work_.rows) row = zeroed_row(width);
  work_.half_row = zeroed_row(width);
  work_.copies = Buffer<uint16_t>(2 * width);
  work_.rgb = Buffer<uint16_t>(3 * width);

  const int code = planes.chroma == 0 ? Cicp::kUnspecified : space.matrix;
  const Matrix matrix = matrix_for(code, space);
  const double unit = 1 << (planes.bits - 8);
  for (int in = 0; in < (planes.chroma == 0 ? 1 : 3); ++in) {
    const bool like_luma = in == 0 || code == kIdentityMatrix;
    const double zero = like_luma ? (space.full_range ? 0 : 16 * unit) : 128 * unit;
    const double range = space.full_range ? 256 * unit - 1 : (like_luma ? 219 : 224) * unit;
    for (int out = 0; out < 3; ++out) {
      work_.matrix[out][in] = static_cast<float>(matrix[out][in] / range);
      work_.matrix[out][3] -= static_cast<float>(matrix[out][in] * zero / range);
    }
  }
}

const uint8_t* YcbcrRows::narrow(int y) {
  HWY_DYNAMIC_DISPATCH(convert_row)(work_, y, false);
  return reinterpret_cast<const uint8_t*>(work_.rgb.data());
}

const uint16_t* YcbcrRows::deep(int y) {
  HWY_DYNAMIC_DISPATCH(convert_row)(work_, y, true);
  return work_.rgb.data();
}

}  // namespace tessera::formats
#endif
