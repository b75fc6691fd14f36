#pragma once

#include "api/option.h"
#include "service/settings/command.h"

namespace tessera::service {

// A flag for each of a route's options: max_bytes is --max-bytes, or --max_bytes.
std::vector<Argument> flags_for(const api::OptionList& options);

// Those of them that were given, as the route would get them.
api::Parameters parameters_from(const Arguments& arguments, const api::OptionList& options);

// Whether a boolean flag that no route has is on.
bool is_on(const Arguments& arguments, const api::OptionOf<bool>& flag);

// The flag --threads, and its value or default.
Argument threads_flag();
size_t threads_from(const Arguments& arguments);

}  // namespace tessera::service
