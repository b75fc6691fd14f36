#pragma once

#include "api/study/comparison.h"
#include "codec/jpeg/trace.h"

// The JSON replies of compare and inspect, in one file because Boost.JSON is slow to compile.
namespace tessera::api {

Reply comparison_reply(const Comparison& comparison);

Reply block_trace_reply(const jpeg::BlockTrace& trace, const Warnings& warnings);

struct ChannelEigenvalues {
  std::string name;
  double total = 0;  // of all the eigenvalues, those not listed too
  std::vector<double> leading;
};

Reply eigenvalues_reply(Size size, std::span<const ChannelEigenvalues> channels,
                        const Warnings& warnings);

}  // namespace tessera::api
