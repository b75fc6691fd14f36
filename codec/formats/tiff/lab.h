#pragma once

#include "codec/formats/colour/mix.h"
#include "codec/formats/tiff/tiff_file.h"

namespace tessera::formats::tiff {

// Turns CIELAB samples into sRGB, with the reference white as white.
class LabConverter {
 public:
  // For PHOTOMETRIC_CIELAB or PHOTOMETRIC_ICCLAB. With one colour sample there is only lightness.
  LabConverter(const TiffFile& file, int colours);

  // In place, on pixels of four samples.
  template <typename Sample>
  void convert(Sample* pixels, int count) const;

 private:
  bool icc_coding_;
  bool has_chroma_;
  Mix to_srgb_;  // from shares of the white's XYZ
};

}  // namespace tessera::formats::tiff
