#pragma once

#include "api/operation.h"
#include "codec/inspection/comparison.h"
#include "codec/inspection/views.h"

// The JSON replies of compare and inspect, in one file because Boost.JSON is slow to compile.
namespace tessera::api {

Reply comparison_reply(const inspection::Comparison& comparison);
Reply block_trace_reply(const inspection::TracedBlock& block);
Reply eigenvalues_reply(const inspection::Eigenvalues& eigenvalues);

}  // namespace tessera::api
