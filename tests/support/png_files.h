#pragma once

#include <zlib.h>

#include "codec/formats/parsing/integers.h"

namespace tessera::testing {

// The file with one more chunk, straight after its IHDR.
inline Bytes with_png_chunk(ByteSpan file, std::string_view type, ByteSpan data) {
  constexpr size_t kHeaderEnd = 33;
  Bytes out(file.begin(), file.begin() + kHeaderEnd);
  formats::metadata::append_integer(out, 4, data.size());
  append(out, as_bytes(type));
  append(out, data);
  formats::metadata::append_integer(out, 4, crc32_z(0, &out[kHeaderEnd + 4], 4 + data.size()));
  append(out, file.subspan(kHeaderEnd));
  return out;
}

}  // namespace tessera::testing
