#pragma once

#include "api/option.h"
#include "tessera/settings.h"

// The options that choose which part of the picture is kept, and which way round.
namespace tessera::api {

OptionList framing_options();

void add_framing(const Options& options, Settings& settings);

}  // namespace tessera::api
