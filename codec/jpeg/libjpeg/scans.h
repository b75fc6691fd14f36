#pragma once

#include "codec/base/bytes.h"

namespace tessera::jpeg {

struct ScanExtent {
  size_t bytes = 0;  // up to and with the end marker, or up to whatever can't continue the image
  int scans = 1;
};

// Follows a JPEG's markers from the first byte of its first scan's data.
ScanExtent measure_scans(ByteSpan data);

}  // namespace tessera::jpeg
