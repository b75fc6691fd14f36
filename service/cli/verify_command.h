#pragma once

#include "service/settings/command.h"

namespace tessera::service {

// Restores archives in memory, and holds other files to their records.
Command verify_command();

}  // namespace tessera::service
