#pragma once

#include "codec/base/executor.h"
#include "codec/formats/writing/labels.h"
#include "codec/image/pixels.h"
#include "tessera/choices.h"

namespace tessera::formats {

struct AvifSettings {
  // libaom's quantiser, from 1 to 63. A fraction counts too. Absent for a lossless file.
  std::optional<double> quantizer;
  Effort effort = Effort::kBalanced;
  Subsampling subsampling = Subsampling::k420;  // of a lossy colour picture
};

// Whether libaom has the tuning for still images that came with version 3.12. It is used where it
// exists, and it gives each quantiser a finer look.
bool avif_is_tuned_for_stills();

// Writes 8 bits a sample, or 10 for deeper pixels. libaom runs on the calling thread, and can't be
// stopped once it has started.
Bytes write_avif(const Pixels& pixels, const Labels& labels, const AvifSettings& settings,
                 const Executor& executor);

}  // namespace tessera::formats
