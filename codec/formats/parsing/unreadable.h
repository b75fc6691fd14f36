#pragma once

#include <string>
#include <string_view>

#include "codec/base/error.h"

namespace tessera::formats {

// `what` is a noun phrase, such as "a PDF document".
inline Error not_readable(std::string_view what) {
  return unsupported_format("The upload is " + std::string(what) +
                            ". Send a JPEG, PNG, HEIC, AVIF, WebP, TIFF, GIF, BMP or PNM image.");
}

}  // namespace tessera::formats
