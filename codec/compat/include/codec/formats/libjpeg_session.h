#pragma once

#include "codec/formats/damage.h"
#include "codec/jpeg/libjpeg/session.h"

namespace tessera::formats {

using jpeg::LibjpegSession;

}  // namespace tessera::formats
