#pragma once

#include <optional>

#include "codec/formats/colour/cmyk.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/tiff/tiff_file.h"

namespace tessera::formats::tiff {

// What a page's samples mean.
struct SampleFormat {
  // Throws kUnsupported for a kind of sample that we don't read.
  explicit SampleFormat(const TiffFile& file);

  PixelLayout layout() const { return {4, colours == 1 && !palette, alpha}; }

  int bits = 8;
  int samples = 1;
  int colours = 1;  // the samples before any alpha
  int planes = 1;   // 1 if the samples are interleaved
  Alpha alpha = Alpha::kNone;
  bool inverted = false;  // zero is white
  bool palette = false;
  // Lab, LogLuv and subsampled YCbCr, which only libtiff's own conversion to RGBA reads.
  bool exotic = false;
};

// Turns rows of samples into RGBA.
class RowConverter {
 public:
  RowConverter(const TiffFile& file, const SampleFormat& format, int width, Photo& photo);

  // Planes are `plane_stride` apart. The result is valid until the next call.
  const uint8_t* convert(const uint8_t* row, size_t plane_stride, int count);

 private:
  uint32_t sample(const uint8_t* row, size_t index) const;

  SampleFormat format_;
  Bytes levels_;  // by a sample's value: one byte, or three for a palette
  std::optional<CmykConverter> cmyk_;
  Bytes rgba_;
  Bytes inks_;
  Bytes rgb_;
};

}  // namespace tessera::formats::tiff
