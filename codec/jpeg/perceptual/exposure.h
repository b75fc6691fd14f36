#pragma once

#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {

// How plainly an error shows at each sample of an MCU's `blocks`, given their lightness: much where
// the picture is smooth, and little on an edge. A block's mean is about 1.
void measure_exposure(const ExposureModel& model, const SampleTile* lightness, Size blocks,
                      SampleTile* exposure);

}  // namespace tessera::jpeg
