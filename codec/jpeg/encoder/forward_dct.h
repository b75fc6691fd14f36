#pragma once

#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// The orthonormal 8x8 DCT-II of each lane (T.81 A.3.3). `spectrum` may be `samples`.
void forward_dct(const SampleTile& samples, SpectrumTile& spectrum);

}  // namespace tessera::jpeg
