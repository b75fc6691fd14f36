#pragma once

#include "service/settings/command.h"

namespace tessera::service {

Command compare_command();

}  // namespace tessera::service
