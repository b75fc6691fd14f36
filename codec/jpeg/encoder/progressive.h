#pragma once

#include "codec/jpeg/encoder/trimmed_levels.h"

namespace tessera::jpeg {

// How much of the image is looked at to choose the scans.
enum class ScanSearch { kQuick, kThorough };

// A whole progressive file, in the scans that make it smallest. Scans are coded in parallel.
Bytes write_progressive(const TrimmedLevels& coefficients, ScanSearch search,
                        const Executor& executor);

}  // namespace tessera::jpeg
