#pragma once

#include <string>
#include <vector>

#include "codec/formats/metadata/exif.h"

namespace tessera::formats::metadata {

// A value in no particular byte order.
struct ExifValue {
  uint16_t tag = 0;
  uint16_t type = kShortType;  // SHORT, RATIONAL (a whole number) or ASCII
  uint32_t number = 0;
  std::string text = {};
};

// Adds to the first directory those values whose tags it lacks, and moves nothing that is there.
// Empty `exif` is started afresh. Returns false if `exif` is too damaged to add to.
bool supply_exif(Bytes& exif, const std::vector<ExifValue>& values);

}  // namespace tessera::formats::metadata
