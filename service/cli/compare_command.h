#pragma once

#include "service/command.h"

namespace tessera::service {

Command compare_command();

}  // namespace tessera::service
