#pragma once

#include "codec/image/block_trace.h"
#include "tessera/tessera.h"

namespace tessera::inspection {

// What a codec works with, and what it loses. Each picture is a PNG.

// 128 + gain * (original - decoded), for exactly what compress returns.
Task<Decompressed> plan_error_view(ByteSpan upload, const Settings& settings, double gain,
                                   size_t threads);

Task<Decompressed> plan_spectrum_view(ByteSpan upload, const Settings& settings, size_t threads);

// The same for every image.
Task<Decompressed> plan_basis_view(int block_side);

struct ChannelEigenvalues {
  std::string name;
  double total = 0;  // of all the eigenvalues, those not listed too
  std::vector<double> leading;
};

struct Eigenvalues {
  Size size;
  std::vector<ChannelEigenvalues> channels;
  Warnings warnings;
};

Task<Eigenvalues> plan_eigenvalues(ByteSpan upload, const Settings& settings, size_t count,
                                   size_t threads);

struct TracedBlock {
  BlockTrace trace;
  Warnings warnings;
};

// The block that holds the pixel at (x, y).
Task<TracedBlock> plan_block_trace(ByteSpan upload, const Settings& settings, int x, int y,
                                   size_t threads);

}  // namespace tessera::inspection
