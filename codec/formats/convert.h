#pragma once

#include "codec/base/executor.h"
#include "codec/formats/reading/sample_converter.h"  // for converted_format

namespace tessera::formats {

// Takes the steps that decoding with this conversion would have taken, with the same warnings.
// The old pixels and the new exist together, unless there is nothing to change.
void convert(Picture& picture, const Conversion& conversion, const Executor& executor);

}  // namespace tessera::formats
