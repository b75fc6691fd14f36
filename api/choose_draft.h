#pragma once

#include "api/draft.h"

namespace tessera::api {

// Encodes the photo. For a JPEG that isn't resized, it takes a lossless form instead where that
// is smaller, and failing that a lower quality, so that the result is no larger than the upload.
// It may free the photo's pixels.
Draft choose_draft(const JpegPlan& plan, formats::Photo& photo, const Executor& executor);

// For lossless=true: the repacked coefficients, or the upload's own scans if they are smaller.
Draft smallest_lossless_draft(const JpegPlan& plan, const Executor& executor);

}  // namespace tessera::api
