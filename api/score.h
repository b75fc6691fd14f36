#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation score_operation();

}  // namespace tessera::api
