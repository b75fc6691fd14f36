#pragma once

#include "codec/formats/canvas.h"
#include "codec/formats/damage.h"
#include "codec/formats/tiff/row_unpacker.h"

namespace tessera::formats::tiff {

using SampleFormat = Samples;

// Turns rows of samples into RGBA.
class RowConverter {
 public:
  RowConverter(const TiffFile& file, const SampleFormat& format, int width, Photo& photo)
      : unpacker_(file, format, width, photo.metadata.icc, photo.warnings, true) {}

  // Planes are `plane_stride` apart. The result is valid until the next call.
  const uint8_t* convert(const uint8_t* row, size_t plane_stride, int count) {
    return unpacker_.unpack(row, plane_stride, count);
  }

 private:
  RowUnpacker<uint8_t> unpacker_;
};

}  // namespace tessera::formats::tiff
