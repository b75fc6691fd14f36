#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation renditions_operation();

}  // namespace tessera::api
