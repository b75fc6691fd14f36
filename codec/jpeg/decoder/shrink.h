#pragma once

#include "codec/image/resize.h"
#include "codec/jpeg/decoder/parse.h"

// The inverse DCT, the upsampling of chroma and Lanczos are all linear, so one filter on the
// coefficients does all three. It takes in every coefficient, and so lets through no more moire
// than Lanczos does. It differs from a full decode only in clipping and rounding once, at the end.
namespace tessera::jpeg {

// Whether shrink is the quicker way. Under this ratio, a full decode is as quick.
bool is_steep(Size image, const ResizePlan& plan);

// What shrink's filters may need for each row of the image. Its rows take less than a full
// decode's.
inline constexpr size_t kShrinkBytesPerRow = 256;

Image shrink(const ParsedStream& stream, const ResizePlan& plan, const Executor& executor);

}  // namespace tessera::jpeg
