#pragma once

#include <optional>

#include "codec/formats/metadata/tiff.h"
#include "codec/formats/reading/pixel_layout.h"

namespace tessera::formats::tiff {

// A first page whose rows lie in the file as they are: uncompressed, interleaved, whole, and grey
// or RGB at 8 or 16 bits. There is nothing to decode, so no library needs to see it.
class PlainStrips {
 public:
  // Absent for any other file, and whenever in doubt. The result borrows `file`.
  static std::optional<PlainStrips> find(ByteSpan file);

  uint64_t width() const { return width_; }
  uint64_t height() const { return height_; }
  PixelLayout layout() const { return layout_; }

  // At 8 bits.
  const uint8_t* row(uint64_t y) const;
  // At 16, into this machine's byte order.
  void read_wide_row(uint64_t y, uint16_t* out) const;

 private:
  PlainStrips(const metadata::TiffReader& reader, const metadata::TiffField& offsets,
              PixelLayout layout)
      : reader_(reader), offsets_(offsets), layout_(layout) {}

  uint64_t row_bytes() const { return width_ * layout_.samples * layout_.bits / 8; }
  bool is_whole(const metadata::TiffField& lengths) const;

  metadata::TiffReader reader_;
  metadata::TiffField offsets_;
  PixelLayout layout_;
  uint64_t width_ = 0;
  uint64_t height_ = 0;
  uint64_t strip_rows_ = 0;
};

}  // namespace tessera::formats::tiff
