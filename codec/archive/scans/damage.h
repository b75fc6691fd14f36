#pragma once

#include "codec/container/fields.h"

namespace tessera::archive {

// Out of line, so that inner loops stay small.
[[noreturn, gnu::cold, gnu::noinline]] inline void throw_damaged(const char* cause) {
  throw container::damaged_stream(cause);
}

}  // namespace tessera::archive
