#pragma once

#include <string>

#include "codec/base/bytes.h"

namespace tessera::formats::metadata {

// What an ICC profile calls itself, in UTF-8, or else "unnamed". Empty only if `icc` is.
std::string profile_name(ByteSpan icc);

}  // namespace tessera::formats::metadata
