#pragma once

#include "codec/image/image.h"

// libjpeg-turbo called directly, as the peer of tests and benchmarks. Errors end the process.
namespace tessera::testing {

struct PeerSettings {
  int quality = 75;
  Size luma_blocks = {2, 2};  // in an MCU
  bool optimize = false;
  bool progressive = false;
  int restart_interval = 0;
};

// With the accurate DCT.
Bytes libjpeg_encode(ImageView image, const PeerSettings& settings);

struct PeerDecoded {
  Image image;
  long warnings = 0;
};

PeerDecoded libjpeg_decode(ByteSpan stream);

}  // namespace tessera::testing
