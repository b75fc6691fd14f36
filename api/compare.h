#pragma once

#include "api/operation.h"
#include "codec/inspection/comparison.h"

namespace tessera::api {

// For a caller that shows the comparison its own way. Its errors and warnings speak of options.
inspection::Comparison run_comparison(const Request& request, const Executor& executor);

Operation compare_operation();

}  // namespace tessera::api
