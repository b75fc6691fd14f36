#pragma once

#include "codec/base/executor.h"
#include "codec/formats/writing/labels.h"
#include "codec/image/pixels.h"
#include "tessera/choices.h"

namespace tessera::formats {

struct WebpSettings {
  // On libwebp's scale, from 0 to 100. Absent for a lossless file.
  std::optional<double> quality;
  Effort effort = Effort::kBalanced;
  // libwebp's slow conversion, which keeps the edges of strong colours from going dark.
  bool sharp_yuv = false;
  // With no quality: how many low bits of a sample may change, up to 5.
  int spare_bits = 0;
};

// The pixels have 8 bits and any profile is for RGB. Only spare bits change alpha. libwebp runs on
// the calling thread.
Bytes write_webp(const Pixels& pixels, const Labels& labels, const WebpSettings& settings,
                 const Executor& executor);

}  // namespace tessera::formats
