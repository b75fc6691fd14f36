#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation inspect_operation();

}  // namespace tessera::api
