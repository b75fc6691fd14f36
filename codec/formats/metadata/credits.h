#pragma once

#include "codec/base/error.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// The EXIF, XMP and IPTC that say who made the photo and who may use it, and the profile.
Metadata credits_of(const Metadata& metadata, Warnings& warnings);

}  // namespace tessera::formats::metadata
