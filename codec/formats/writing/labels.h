#pragma once

#include <optional>
#include <string_view>

#include "codec/base/bytes.h"
#include "codec/formats/colour/colour_space.h"
#include "codec/formats/metadata/resolution.h"

namespace tessera::formats {

// What a file says beside its pixels, ready to be written as it is. Empty means absent.
struct Labels {
  ByteSpan icc = {};
  ByteSpan exif = {};  // a TIFF structure
  std::string_view xmp = {};
  std::optional<Cicp> hdr = {};  // for PQ or HLG samples
  std::optional<Resolution> resolution = {};

  size_t bytes() const { return icc.size() + exif.size() + xmp.size(); }
};

}  // namespace tessera::formats
