#pragma once

#include <optional>

#include "codec/base/bytes.h"

namespace tessera::formats {

// A profile of a few kilobytes that shows every colour within two 8-bit levels of `icc`. There is
// one unless tables in `icc` do something that curves and a matrix can't.
std::optional<Bytes> small_equivalent(ByteSpan icc);

}  // namespace tessera::formats
