#pragma once

#include "service/settings/command.h"

namespace tessera::service {

Command score_command();

}  // namespace tessera::service
