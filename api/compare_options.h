#pragma once

#include "api/option.h"
#include "codec/inspection/comparison.h"

namespace tessera::api {

OptionList comparison_options();

struct ComparisonSettings {
  Settings shared;
  std::vector<inspection::Sweep> sweeps;
};

// Throws invalid_option.
ComparisonSettings comparison_settings(const Options& options, const ImageLimits& limits = {});

}  // namespace tessera::api
