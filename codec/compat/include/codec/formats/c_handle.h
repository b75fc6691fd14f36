#pragma once

#include "codec/base/c_handle.h"

namespace tessera::formats {

using tessera::CHandle;
using tessera::CRelease;

}  // namespace tessera::formats
