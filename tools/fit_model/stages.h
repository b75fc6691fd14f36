#pragma once

#include <string>

#include "tools/fit_model/samples.h"

// Each stage starts from the model that is built in, and writes a new one's source to `out`.
namespace tessera::fit {

using jpeg::PerceptualModel;
using Pictures = std::vector<Picture>;

inline constexpr Size kCrop = {384, 320};

// Fits the steps, the masking and the rest of what 4:2:0 uses.
void search(const Pictures& pictures, int steps, const std::string& out);

// Makes quality N score as libjpeg's N does.
void calibrate(const Pictures& pictures, int rounds, const std::string& out);

// Fits the steps of 4:4:4, and when to choose it.
void choose_chroma(const Pictures& pictures, int rounds, const std::string& out);

}  // namespace tessera::fit
