#pragma once

#include <string>

#include "codec/jpeg/perceptual/model.h"

namespace tessera::fit {

// The text of codec/jpeg/perceptual/fitted_model.cpp, before clang-format.
std::string model_source(const jpeg::PerceptualModel& model);

}  // namespace tessera::fit
