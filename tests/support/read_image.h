#pragma once

#include "codec/formats/decoder.h"

namespace tessera::testing {

// Any file that we read, as stored, opaque and at 8 bits.
inline Image read_image(ByteSpan file) {
  const formats::DecodeSettings settings{.limits = {},
                                         .conversion = formats::Conversion::to_plain()};
  return formats::local_decoder().decode(file, settings, Executor()).pixels.take();
}

}  // namespace tessera::testing
