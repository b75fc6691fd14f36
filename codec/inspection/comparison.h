#pragma once

#include "codec/study/codec.h"
#include "tessera/tessera.h"

namespace tessera::inspection {

struct ComparedRun {
  std::string codec;
  study::Settings settings;
  study::Facts facts;
  size_t bytes = 0;  // of a stream with no metadata or profile
  std::optional<metrics::Fidelity> fidelity = {};
  double shared_ms = 0;  // done once for the codec's whole sweep
  double encode_ms = 0;
  double decode_ms = 0;
};

struct Comparison {
  InputReport input;
  study::Shape shape;
  std::vector<ComparedRun> runs;
  Timing timing;
  Warnings warnings;
};

// One codec, JPEG or a study codec, at several settings.
using Sweep = std::vector<Settings>;

// Several codecs and settings on one image. `shared` says how to read it and how much to measure.
Task<Comparison> plan_comparison(ByteSpan upload, const Settings& shared,
                                 const std::vector<Sweep>& sweeps, size_t threads);

}  // namespace tessera::inspection
