#pragma once

#include "codec/image/damage.h"

namespace tessera::formats {

using tessera::Damage;
using tessera::damage_error;
using tessera::ends_early;
using tessera::salvage_warning;
using tessera::unreadable_error;

}  // namespace tessera::formats
