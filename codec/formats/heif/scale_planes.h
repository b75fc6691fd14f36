#pragma once

#include "codec/formats/colour/ycbcr.h"

namespace tessera::formats::heif {

// The same picture at another size, by Lanczos-3. Its planes are made in `storage`.
Planes scale_planes(const Planes& planes, Size size, std::array<Buffer<uint8_t>, 3>& storage);

}  // namespace tessera::formats::heif
