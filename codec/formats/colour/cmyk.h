#pragma once

#include "codec/base/error.h"
#include "codec/formats/colour/lcms.h"

namespace tessera::formats {

// Turns inks, where 0 is none, into sRGB. Threads may share one.
class CmykConverter {
 public:
  // lcms2's tables and a few rows of inks, beside copies of the profile.
  static constexpr size_t kMemoryBytes = size_t{16} << 20;

  // Uses `icc` up and warns. Without a CMYK profile the inks are ideal, or else a press's.
  CmykConverter(Bytes& icc, Warnings& warnings, bool ideal_inks = true);

  void convert(const uint8_t* inks, int pixels, uint8_t* rgb) const;

 private:
  LcmsTransform transform_;
  bool ideal_inks_;
};

}  // namespace tessera::formats
