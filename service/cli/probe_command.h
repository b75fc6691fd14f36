#pragma once

#include "service/settings/command.h"

namespace tessera::service {

Command probe_command();

}  // namespace tessera::service
