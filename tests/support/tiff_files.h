#pragma once

#include "codec/image/image.h"

namespace tessera::testing {

struct TiffForm {
  int compression = 1;  // as the tag has it
  int strip_rows = 0;   // zero puts all rows in one strip
  int tile_side = 0;    // in place of strips
  bool planar = false;
};

// An 8-bit RGB TIFF, made far more quickly than ImageMagick would.
Bytes write_tiff(ImageView rgb, const TiffForm& form);

}  // namespace tessera::testing
