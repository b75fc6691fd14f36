#pragma once

#include <optional>

#include "codec/formats/colour/cmyk.h"
#include "codec/formats/reading/pixel_layout.h"
#include "codec/formats/tiff/lab.h"

namespace tessera::formats::tiff {

// What a page's samples mean.
struct Samples {
  // Throws kUnsupported for a kind of sample that we don't read.
  explicit Samples(const TiffFile& file);

  PixelLayout layout() const { return {4, colours == 1 && !palette, alpha, wide() ? bits : 8}; }
  // Whether the rows that come out have 16-bit samples.
  bool wide() const { return bits > 8 && !exotic && colours != 4; }

  int bits = 8;
  int samples = 1;
  int colours = 1;  // the samples before any alpha
  int planes = 1;   // 1 if the samples are interleaved
  Alpha alpha = Alpha::kNone;
  bool inverted = false;  // zero is white
  bool palette = false;
  bool lab = false;
  // LogLuv and subsampled YCbCr, which only libtiff's own conversion to RGBA reads.
  bool exotic = false;
};

// Turns rows of samples into RGBA, as uint8_t or uint16_t.
template <typename Sample>
class RowUnpacker {
 public:
  RowUnpacker(const TiffFile& file, const Samples& format, int width, Bytes& icc,
              Warnings& warnings, bool ideal_inks);

  // Planes are `plane_stride` apart. The result is valid until the next call.
  const Sample* unpack(const uint8_t* row, size_t plane_stride, int count);

 private:
  uint32_t sample(const uint8_t* row, size_t index) const;

  Samples format_;
  std::vector<Sample> levels_;  // by a sample's value: one, or three for a palette
  std::optional<CmykConverter> cmyk_;
  std::optional<LabConverter> lab_;
  std::vector<Sample> rgba_;
  Bytes inks_;
  Bytes rgb_;
};

}  // namespace tessera::formats::tiff
