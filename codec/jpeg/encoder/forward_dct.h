#pragma once

#include "codec/jpeg/encoder/tile.h"

namespace tessera::jpeg {

// The orthonormal 8x8 DCT-II of each lane (T.81 A.3.3). `spectrum` may be `samples`.
void forward_dct(const SampleTile& samples, SpectrumTile& spectrum);

// Its inverse, rounded and clipped to the samples that a viewer gets. The tiles may be one.
void restore_samples(const SpectrumTile& spectrum, SampleTile& samples);

// The inverse alone.
void restore_unrounded(const SpectrumTile& spectrum, SampleTile& samples);

}  // namespace tessera::jpeg
