#pragma once

#include "api/jpeg_plan.h"
#include "api/reply.h"

namespace tessera::api {

// Encodes, cross-checks and measures a loaded photo, whose pixels it may free or replace.
// `timing` holds what the job has spent so far.
Result encode_result(const JpegPlan& plan, formats::Photo& photo, Timing timing,
                     const Executor& executor);

// For lossless=true, which needs pixels only to measure.
Result lossless_result(const JpegPlan& plan, Timing timing, const Executor& executor);

}  // namespace tessera::api
