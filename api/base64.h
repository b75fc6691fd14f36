#pragma once

#include "codec/base/bytes.h"

// RFC 4648, section 4.
namespace tessera::api {

size_t base64_size(size_t bytes);
void append_base64(Bytes& out, ByteSpan data);

}  // namespace tessera::api
