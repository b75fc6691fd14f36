#pragma once

#include "tessera/choices.h"

namespace tessera::formats {

using tessera::MetadataPolicy;

}  // namespace tessera::formats
