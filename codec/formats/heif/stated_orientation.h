#pragma once

#include "codec/formats/heif/layout.h"

namespace tessera::formats::heif {

// How the primary image is to be turned. Its own boxes decide, and EXIF only repeats them (ISO/IEC
// 23008-12, annex A). Where it has no such box, as after some conversions from JPEG, its EXIF or
// XMP decides, unless that plainly describes the picture as it was before it was turned.
Orientation stated_orientation(const Container& container, const Layout& layout,
                               Warnings& warnings);

}  // namespace tessera::formats::heif
