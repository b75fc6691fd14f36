#pragma once

#include "codec/formats/colour/colour_space.h"

namespace tessera::formats {

// Those of an RGB profile, with a white of D50 unless they are sRGB's. Absent if it names none.
std::optional<Chromaticities> primaries_of(ByteSpan icc);

// Between two kinds of linear RGB: one row for each input channel.
std::array<float, 9> matrix_between(const Chromaticities& from, const Chromaticities& to);

}  // namespace tessera::formats
