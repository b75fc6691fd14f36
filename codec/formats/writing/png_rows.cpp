#include "codec/formats/writing/png_rows.h"

#include <algorithm>
#include <cstdlib>

namespace tessera::formats {
namespace {

// Rows are worked in runs of a fixed length, which the compiler turns into vector code. A row has
// this many zeros before it, and as many spare bytes after it.
constexpr size_t kRun = 32;

int paeth(int left, int above, int corner) {
  const auto from_left = static_cast<int16_t>(std::abs(above - corner));
  const auto from_above = static_cast<int16_t>(std::abs(left - corner));
  const auto from_corner = static_cast<int16_t>(std::abs(left + above - 2 * corner));
  const int other = from_above <= from_corner ? above : corner;
  return from_left <= std::min(from_above, from_corner) ? left : other;
}

struct RowPair {
  const uint8_t* row;
  const uint8_t* above;
  size_t size;
  size_t pixel_bytes;

  void subtract(uint8_t* out, auto predict) const {
    const uint8_t* left = row - pixel_bytes;
    const uint8_t* corner = above - pixel_bytes;
    for (size_t start = 0; start < size; start += kRun) {
      std::array<uint8_t, kRun> run;
      for (size_t i = 0; i < kRun; ++i) {
        run[i] = row[start + i] - predict(left[start + i], above[start + i], corner[start + i]);
      }
      std::ranges::copy(run, out + start);
    }
    std::fill_n(out + size, kRun, 0);
  }

  void apply(PngFilter filter, uint8_t* out) const {
    switch (filter) {
      case PngFilter::kSub:
        return subtract(out, [](int left, int, int) { return left; });
      case PngFilter::kUp:
        return subtract(out, [](int, int up, int) { return up; });
      case PngFilter::kAverage:
        return subtract(out, [](int left, int up, int) { return (left + up) / 2; });
      case PngFilter::kPaeth:
        return subtract(out, [](int left, int up, int corner) { return paeth(left, up, corner); });
      default:
        return subtract(out, [](int, int, int) { return 0; });
    }
  }

  // The one whose output is nearest to zero, as the PNG specification suggests.
  PngFilter likeliest_best(uint8_t* scratch) const {
    std::pair least(SIZE_MAX, PngFilter::kNone);
    for (const PngFilter filter :
         {PngFilter::kSub, PngFilter::kUp, PngFilter::kAverage, PngFilter::kPaeth}) {
      apply(filter, scratch);
      size_t total = 0;
      for (size_t start = 0; start < size; start += kRun) {
        uint16_t sum = 0;
        for (size_t i = 0; i < kRun; ++i) {
          sum += std::min<uint8_t>(scratch[start + i], -scratch[start + i]);
        }
        total += sum;
      }
      least = std::min(least, {total, filter});
    }
    return least.second;
  }
};

int index_bits(size_t colours) {
  return colours <= 2 ? 1 : colours <= 4 ? 2 : colours <= 16 ? 4 : 8;
}

}  // namespace

PngRows::PngRows(ImageView bytes, SampleFormat format, const Palette* palette)
    : bytes_(bytes),
      format_(format),
      palette_(palette),
      bit_depth_(palette != nullptr ? index_bits(palette->colours().size())
                 : format.wide()    ? 16
                                    : 8),
      row_bytes_(palette != nullptr ? (bytes.width * bit_depth_ + 7) / 8 : bytes.row_bytes()) {}

int PngRows::colour_type() const {
  if (palette_ != nullptr) return 3;
  return (format_.colours == 3 ? 2 : 0) + (format_.alpha ? 4 : 0);
}

void PngRows::pack(int y, uint8_t* out) const {
  const uint8_t* in = bytes_.row(y);
  if (palette_ != nullptr) {
    std::fill_n(out, row_bytes_, 0);
    for (int x = 0; x < bytes_.width; ++x, in += bytes_.channels) {
      const int bit = x * bit_depth_;
      out[bit / 8] |= palette_->index_of(in) << (8 - bit_depth_ - bit % 8);
    }
  } else if (format_.wide()) {
    const auto* samples = reinterpret_cast<const uint16_t*>(in);
    for (size_t i = 0; i < row_bytes_ / 2; ++i) {
      out[2 * i] = samples[i] >> 8;
      out[2 * i + 1] = samples[i] & 0xFF;
    }
  } else {
    std::copy_n(in, row_bytes_, out);
  }
}

Bytes PngRows::filtered(int top, int bottom, PngFilter filter) const {
  Bytes row(row_bytes_ + 2 * kRun);
  Bytes above(row.size());
  Bytes scratch(row.size());
  Bytes out;
  out.reserve((row_bytes_ + 1) * (bottom - top));
  if (top > 0) pack(top - 1, &above[kRun]);
  for (int y = top; y < bottom; ++y) {
    pack(y, &row[kRun]);
    const RowPair pair{&row[kRun], &above[kRun], row_bytes_,
                       static_cast<size_t>(palette_ != nullptr ? 1 : bytes_.channels)};
    const PngFilter chosen =
        filter == PngFilter::kAdaptive ? pair.likeliest_best(scratch.data()) : filter;
    pair.apply(chosen, scratch.data());
    out.push_back(static_cast<uint8_t>(chosen));
    append(out, {scratch.data(), row_bytes_});
    std::swap(row, above);
  }
  return out;
}

}  // namespace tessera::formats
