#pragma once

#include "codec/base/bytes.h"
#include "codec/base/executor.h"

namespace tessera::lineage {

// Whether `file` looks like a JPEG or a study stream that Tessera made from `photo`, at any size
// and quality. Its metadata doesn't count. In doubt, as for a file that can't be read, it is false.
bool is_result_of(ByteSpan file, ByteSpan photo, const Executor& executor);

}  // namespace tessera::lineage
