#pragma once

#include <functional>
#include <string>

#include "service/settings/config.h"

namespace tessera::service {

// Serves on the calling thread until SIGTERM or SIGINT, and then finishes what it has accepted.
// Returns false if it had to give some of that up. `on_listening` is given the server's URL.
bool run_server(const Config& config, const std::function<void(const std::string&)>& on_listening);

}  // namespace tessera::service
