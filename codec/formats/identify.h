#pragma once

#include "codec/base/bytes.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/picture/photo_info.h"

namespace tessera::formats {

// From the first bytes. For anything else it throws kUnsupported, naming the file's kind if it can.
Format identify(ByteSpan file);

}  // namespace tessera::formats
