#pragma once

#include <vector>

#include "service/settings/command.h"

namespace tessera::service {

// Every subcommand of `tessera`, in the order of --help.
std::vector<Command> commands();

}  // namespace tessera::service
