#pragma once

#include "codec/base/executor.h"
#include "codec/formats/picture/picture.h"

namespace tessera::formats::gain_map {

// Makes a PQ or HLG picture, in place, the standard-range one that its decoded map gives. The two
// must match. With `keeps_map` the map then leads back to the HDR picture, for which it is made
// afresh if much had to be clipped.
void make_sdr(Picture& picture, bool keeps_map, const Executor& executor);

}  // namespace tessera::formats::gain_map
