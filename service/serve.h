#pragma once

#include "service/settings/command.h"

namespace tessera::service {

Command serve_command();

}  // namespace tessera::service
