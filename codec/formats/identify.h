#pragma once

#include "codec/formats/read_photo.h"

namespace tessera::formats {

// From the first bytes. For anything else it throws kUnsupported, naming the file's kind if it can.
Format identify(ByteSpan file);

// `what` is a noun phrase, such as "a PDF document".
Error not_readable(std::string_view what);

}  // namespace tessera::formats
