#pragma once

#include "api/option.h"
#include "service/settings/command.h"

namespace tessera::service {

// A flag for each of a route's options: max_bytes is --max-bytes, or --max_bytes.
std::vector<Argument> flags_for(const api::OptionList& options);

// Those of them that were given, as the route would get them.
api::Parameters parameters_from(const Arguments& arguments, const api::OptionList& options);

}  // namespace tessera::service
