#pragma once

#include <optional>

#include "codec/base/bytes.h"

namespace tessera::formats {

// How large a picture prints.
struct Resolution {
  double across = 0;  // pixels to the inch
  double down = 0;
};

namespace metadata {

// Absent if the payload gives only the pixels' shape.
std::optional<Resolution> resolution_in_jfif(ByteSpan payload);
std::optional<Resolution> resolution_in_exif(ByteSpan exif);

// Without `per_metre`, the two give only the pixels' shape. Empty if JFIF can't state them.
Bytes jfif_stating(uint64_t across, uint64_t down, bool per_metre);

}  // namespace metadata
}  // namespace tessera::formats
