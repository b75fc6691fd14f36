#pragma once

#include "service/command.h"

namespace tessera::service {

Command serve_command();

}  // namespace tessera::service
