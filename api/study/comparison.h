#pragma once

#include "api/load.h"
#include "api/study/codec_options.h"
#include "codec/jpeg/core/settings.h"

// Several codecs and settings on one image.
namespace tessera::api {

inline constexpr size_t kMostRuns = 40;

OptionList comparison_options();

// One codec at several settings.
struct Sweep {
  const study::Codec* codec = nullptr;  // null for JPEG
  std::vector<study::Settings> settings;
};

struct ComparisonSettings {
  std::vector<Sweep> sweeps;
  jpeg::EncodeSettings jpeg;  // but for its quality
  metrics::Level metrics = metrics::Level::kBasic;
};

// Throws invalid_option.
ComparisonSettings comparison_settings(const Options& options);

struct ComparisonPlan {
  LoadPlan load;
  ComparisonSettings settings;
};

ComparisonPlan plan_comparison(const Request& request);

size_t comparison_memory(const ComparisonPlan& plan, size_t threads);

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

Comparison compare(const ComparisonPlan& plan, const Executor& executor);

}  // namespace tessera::api
