#include "codec/jpeg/decoder/row_decoder.h"

#include "codec/jpeg/decoder/inverse_dct.h"
#include "codec/jpeg/decoder/row_kernels.h"

namespace tessera::jpeg {
namespace {

constexpr size_t kMargin = 64;  // before each row, for its repeated first sample

}  // namespace

PlaneWindow::PlaneWindow(const Frame& frame, int component)
    : component_(frame.components[component]),
      size_(frame.samples(component)),
      step_x_(frame.mcu_size.width / 8 / component_.across),
      step_y_(frame.mcu_size.height / 8 / component_.down),
      // An odd number of cache lines, so that a block's rows don't share a cache set.
      stride_(size_t{64} * ((divide_up(frame.mcus.width * component_.across, 8) + 2) | 1)),
      rows_(kMargin + stride_ * 16 * component_.down),
      upsampled_(static_cast<size_t>(size_.width) * step_x_) {}

uint8_t* PlaneWindow::stored_row(int y) {
  return &rows_[kMargin + stride_ * (y % (16 * component_.down))];
}

void PlaneWindow::add_mcu_row(int mcu_row, std::vector<BlockRow>& blocks) {
  int y = mcu_row * 8 * component_.down;
  for (BlockRow& block_row : blocks) {
    uint8_t* row = stored_row(y);
    inverse_dct(block_row, component_.steps, row, stride_);
    for (int i = 0; i < 8; ++i, ++y, row += stride_) {
      row[-1] = row[0];
      row[size_.width] = row[size_.width - 1];
    }
  }
}

// T.81 leaves upsampling open. These are libjpeg-turbo's choices of filter and rounding.
const uint8_t* PlaneWindow::full_row(int y) {
  const uint8_t* near = stored_row(y / step_y_);
  if (step_x_ == 1 && step_y_ != 2) return near;
  const uint8_t* far =
      step_y_ == 2 ? stored_row(std::clamp(y / 2 + y % 2 * 2 - 1, 0, size_.height - 1)) : near;
  uint8_t* out = upsampled_.data();
  if (step_x_ == 2 && step_y_ <= 2 && size_.width > 2) {
    upsample_row(near, far, size_.width, step_y_ == 2 ? UpsampleBias{8, 7} : UpsampleBias{4, 8},
                 out);
  } else if (step_x_ == 1) {
    for (int x = 0; x < size_.width; ++x) out[x] = (3 * near[x] + far[x] + 1 + y % 2) / 4;
  } else {
    for (int x = 0; x < size_.width; ++x) std::fill_n(out + x * step_x_, step_x_, near[x]);
  }
  return out;
}

RowDecoder::RowDecoder(const ParsedStream& stream) : frame_(stream.frame), levels_(stream) {
  planes_.reserve(frame_.channels());
  for (int c = 0; c < frame_.channels(); ++c) planes_.emplace_back(frame_, c);
}

void RowDecoder::read_rows(uint8_t* out, int count, const Executor& executor) {
  const size_t width = frame_.size.width;
  for (const int end = next_row_ + count; next_row_ < end; ++next_row_) {
    // A row's chroma may blend with the row below.
    const int row_below = std::min(next_row_ + 1, frame_.size.height - 1);
    if (row_below >= mcu_rows_read_ * frame_.mcu_size.height) {
      executor.throw_if_stopped();
      McuRow& levels = levels_.next_row();
      for (int c = 0; c < frame_.channels(); ++c) planes_[c].add_mcu_row(mcu_rows_read_, levels[c]);
      ++mcu_rows_read_;
    }
    if (frame_.channels() == 1) {
      std::copy_n(planes_[0].full_row(next_row_), width, out);
    } else {
      ycbcr_to_rgb(planes_[0].full_row(next_row_), planes_[1].full_row(next_row_),
                   planes_[2].full_row(next_row_), width, out);
    }
    out += width * frame_.channels();
  }
}

}  // namespace tessera::jpeg
