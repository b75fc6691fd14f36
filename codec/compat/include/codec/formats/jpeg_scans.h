#pragma once

#include "codec/jpeg/libjpeg/scans.h"

namespace tessera::formats {

using jpeg::measure_scans;
using jpeg::ScanExtent;

}  // namespace tessera::formats
