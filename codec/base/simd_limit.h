#pragma once

#include <string_view>

namespace tessera {

// Keeps every kernel to the named instruction set, such as "avx2", and those below it. Call it
// before any work starts. Throws kInvalidArgument for one that this machine can't run.
void limit_simd(std::string_view name);

}  // namespace tessera
