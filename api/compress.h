#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation compress_operation();

}  // namespace tessera::api
