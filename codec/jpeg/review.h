#pragma once

#include <optional>
#include <string>

#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/jpeg/core/settings.h"
#include "codec/metrics/fidelity.h"
#include "tessera/report.h"

namespace tessera::jpeg {

using tessera::CrossCheck;

struct ReviewSettings {
  bool cross_check = true;
  metrics::Level metrics = metrics::Level::kBasic;
};

struct Review {
  std::optional<CrossCheck> cross_check;
  std::optional<metrics::Fidelity> fidelity;  // absent too if the cross-check failed
};

// Decodes a finished stream once, band by band. The cross-check passes if libjpeg-turbo reads it
// without a warning and gets exactly our decoder's samples. `original` is read only for metrics.
Review review(ByteSpan stream, ImageView original, const ReviewSettings& settings,
              const Executor& executor);

// The height of the bands in which to decode an image that needn't exist whole.
int band_rows(Size size);

// An upper estimate of what review needs. libjpeg-turbo holds a progressive image's coefficients.
size_t review_memory(Size size, int channels, bool progressive,
                     Subsampling subsampling = Subsampling::k444);

}  // namespace tessera::jpeg
