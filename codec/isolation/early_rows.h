#pragma once

#include "codec/formats/decoder.h"

namespace tessera::isolation {

// The pixels that a child sends ahead of its answer. Every mistake in them is a FalseReply.
class EarlyRows {
 public:
  explicit EarlyRows(const formats::DecodeEstimate& promised)
      : size_(promised.size), widest_pixel_(promised.format.pixel_bytes()) {}

  // These come next. They needn't be whole rows.
  void add(ByteSpan samples, uint64_t pixel_bytes);

  size_t bytes_held() const { return image_.samples().size(); }

  // Only if every byte has come, since the rest would be whatever this process last kept there.
  Pixels take(SampleFormat format);

 private:
  Size size_;
  uint64_t widest_pixel_;
  Image image_;
  size_t filled_ = 0;
};

}  // namespace tessera::isolation
