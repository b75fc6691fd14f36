#pragma once

#include "codec/archive/layout.h"

// The bytes of a file that aren't modelled: headers, metadata, trailers and damaged scans.
namespace tessera::archive {

struct Literals {
  Bytes bytes;
  bool deflated = false;  // only if that made them smaller
};

Literals gather_literals(ByteSpan file, const std::vector<Extent>& extents);

// Puts them in their places in `file`. Throws damaged_stream.
void scatter_literals(const Layout& layout, std::span<uint8_t> file);

}  // namespace tessera::archive
