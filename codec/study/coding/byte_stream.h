#pragma once

#include "codec/container/fields.h"

namespace tessera::study {

using container::ByteReader;
using container::damaged_stream;
using container::put_integer;
using container::put_real;
using container::put_varint;

}  // namespace tessera::study
