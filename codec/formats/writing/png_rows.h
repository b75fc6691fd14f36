#pragma once

#include "codec/formats/writing/palette.h"
#include "codec/image/pixels.h"

namespace tessera::formats {

// The filter that goes on a run of rows. kAdaptive takes the likeliest best for each row.
enum class PngFilter { kNone = 0, kSub = 1, kUp = 2, kAverage = 3, kPaeth = 4, kAdaptive };

// A picture as the rows of a PNG, before they are deflated.
class PngRows {
 public:
  // `bytes` has a channel for each byte of a pixel. With a palette, the rows hold its indices.
  PngRows(ImageView bytes, SampleFormat format, const Palette* palette);

  int bit_depth() const { return bit_depth_; }
  int colour_type() const;
  int height() const { return bytes_.height; }
  size_t row_bytes() const { return row_bytes_; }

  // Rows `top` to `bottom`, each led by its filter's number.
  Bytes filtered(int top, int bottom, PngFilter filter) const;

 private:
  void pack(int y, uint8_t* out) const;

  ImageView bytes_;
  SampleFormat format_;
  const Palette* palette_;
  int bit_depth_;
  size_t row_bytes_;
};

}  // namespace tessera::formats
