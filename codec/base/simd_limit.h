#pragma once

namespace tessera {

// Keeps every kernel to the instruction set that TESSERA_SIMD names, such as "avx2", and those
// below it. Call it before any work starts. Throws kInvalidArgument for one that this machine can't
// run.
void limit_simd_from_environment();

}  // namespace tessera
