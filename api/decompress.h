#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation decompress_operation();

}  // namespace tessera::api
