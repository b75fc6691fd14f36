#pragma once

#include <vector>

#include "codec/base/bytes.h"
#include "codec/image/image.h"

// JPEG files of every layout and habit, as an archive must take them.
namespace tessera::testing {

struct JpegLayout {
  Size size = {56, 40};
  std::vector<Size> sampling = {{2, 2}, {1, 1}, {1, 1}};  // one to four components
  int quality = 85;
  bool optimize = false;
  bool progressive = false;
  bool scan_for_each_component = false;  // if it isn't progressive
  bool arithmetic = false;
  int restart_interval = 0;
  uint32_t seed = 1;  // of the picture. With 0 it is flat, but for one patch.
};

// Written by libjpeg-turbo.
Bytes jpeg_with(const JpegLayout& layout);

JpegLayout random_layout(uint32_t seed);

// A small grey JPEG whose writer took every liberty that the standard leaves: padding of any bits,
// needless runs of zeros and, if it is progressive, end-of-band runs that stop for no reason.
Bytes wilful_jpeg(bool progressive, uint32_t seed);

// A photo with a thumbnail in a segment, and after its end another JPEG and some other bytes.
Bytes jpeg_with_company();

}  // namespace tessera::testing
