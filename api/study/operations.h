#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation compare_operation();
Operation inspect_operation();

}  // namespace tessera::api
