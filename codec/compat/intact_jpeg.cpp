#include "codec/formats/intact_jpeg.h"

#include <endian.h>

#include <cstring>

#include "codec/base/error.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/decoder/inverse_dct.h"
#include "codec/jpeg/decoder/row_kernels.h"
#include "codec/jpeg/decoder/scan_reader.h"

namespace tessera::formats {
namespace {

// The means of squares two or four samples a side, worked out in the 16-bit parts of a word.
template <int kSide>
void average_squares(const uint8_t* rows, size_t stride, int blocks, uint8_t* out) {
  constexpr uint64_t kLowBytes = 0x00FF00FF00FF00FF;
  for (int block = 0; block < blocks; ++block, out += 8 / kSide) {
    uint64_t sums = 0;
    for (int y = 0; y < kSide; ++y) {
      uint64_t samples = 0;
      std::memcpy(&samples, rows + y * stride + 8 * block, 8);
      sums += (le64toh(samples) & kLowBytes) + (le64toh(samples) >> 8 & kLowBytes);
    }
    if constexpr (kSide == 2) {
      // Rounding up and down by turns leaves no bias.
      const uint64_t means = (sums + 0x0002000100020001) >> 2 & kLowBytes;
      const uint64_t pairs = means | means >> 8;
      const uint32_t packed = htole32((pairs & 0xFFFF) | (pairs >> 16 & 0xFFFF0000));
      std::memcpy(out, &packed, 4);
    } else {
      sums += (sums >> 16) + 0x0000000800000007;
      out[0] = static_cast<uint8_t>(sums >> 4);
      out[1] = static_cast<uint8_t>(sums >> 36);
    }
  }
}

// One component of a row of MCUs, at the reduced size.
class ReducedStrip {
 public:
  // Each sample is the mean of a square `side` stored samples across.
  ReducedStrip(const jpeg::Frame& frame, const jpeg::Component& component, int side)
      : steps_(component.steps),
        side_(side),
        stride_(size_t{64} * (jpeg::divide_up(frame.mcus.width * component.across, 8) | 1)),
        full_(8 * stride_),
        reduced_(8 * component.down * stride_) {}

  const uint8_t* row(int y) const { return &reduced_[y * stride_]; }

  // Zeroes the levels.
  void fill(std::vector<jpeg::BlockRow>& block_rows) {
    uint8_t* out = reduced_.data();
    for (jpeg::BlockRow& blocks : block_rows) {
      if (side_ == 8) {
        take_means(blocks, out);
      } else {
        jpeg::inverse_dct(blocks, steps_, side_ == 1 ? out : full_.data(), stride_);
      }
      for (int y = 0; y < 8; y += side_, out += stride_) {
        if (side_ == 2) average_squares<2>(&full_[y * stride_], stride_, blocks.blocks(), out);
        if (side_ == 4) average_squares<4>(&full_[y * stride_], stride_, blocks.blocks(), out);
      }
    }
  }

 private:
  // A block's first coefficient is eight times its mean.
  void take_means(jpeg::BlockRow& blocks, uint8_t* out) const {
    for (int x = 0; x < blocks.blocks(); ++x) {
      out[x] =
          std::clamp<int64_t>(128 + ((int64_t{*blocks.block(x)} * steps_[0] + 4) >> 3), 0, 255);
    }
    std::fill_n(blocks.block(0), 64 * blocks.blocks(), 0);
  }

  const jpeg::QuantTable& steps_;
  int side_;
  size_t stride_;
  Buffer<uint8_t> full_;
  Buffer<uint8_t> reduced_;
};

// Subsampled chroma is reduced less than luma, so nothing is upsampled.
std::optional<Image> decode_reduced(const jpeg::ParsedStream& stream, int divisor,
                                    const Executor& executor) {
  const jpeg::Frame& frame = stream.frame;
  std::vector<ReducedStrip> strips;
  for (const jpeg::Component& component : frame.components) {
    const int side = 8 * component.across * divisor / frame.mcu_size.width;
    if (side * frame.mcu_size.width != 8 * component.across * divisor ||
        side * frame.mcu_size.height != 8 * component.down * divisor) {
      return {};
    }
    strips.emplace_back(frame, component, side);
  }
  Image image(
      {jpeg::divide_up(frame.size.width, divisor), jpeg::divide_up(frame.size.height, divisor)},
      frame.channels());
  jpeg::LevelReader levels(stream);
  const int strip_rows = frame.mcu_size.height / divisor;
  for (int y = 0; y < image.height(); ++y) {
    const int row = y % strip_rows;
    if (row == 0) {
      executor.throw_if_stopped();
      jpeg::McuRow& blocks = levels.next_row();
      for (int c = 0; c < frame.channels(); ++c) strips[c].fill(blocks[c]);
    }
    if (frame.channels() == 1) {
      std::copy_n(strips[0].row(row), image.width(), image.row(y));
    } else {
      jpeg::ycbcr_to_rgb(strips[0].row(row), strips[1].row(row), strips[2].row(row), image.width(),
                         image.row(y));
    }
  }
  return image;
}

}  // namespace

std::optional<Image> decode_intact_jpeg(ByteSpan file, int divisor, const ImageLimits& limits,
                                        const Executor& executor) {
  try {
    if (divisor == 1) return jpeg::decode(file, limits, executor);
    return decode_reduced(jpeg::parse_stream(file, limits), divisor, executor);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    return {};
  }
}

}  // namespace tessera::formats
