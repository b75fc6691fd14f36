#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"

// Pictures of what a codec works with and of what it loses.
namespace tessera::study {

// Replaces each decoded sample with 128 + gain * (original - decoded), clipped.
void turn_into_error_image(Image& decoded, ImageView original, double gain,
                           const Executor& executor);

// Grey: log(1 + |term|) of the DCT of the whole of the luma, with the largest term white. The
// lowest frequency is at the top left.
Image spectrum_image(ImageView image, const Executor& executor);

// What that needs, its result included.
size_t spectrum_memory(Size size, size_t threads);

// Grey: the n x n basis images of the DCT in a grid with lines between, enlarged to be legible.
Image basis_image(int n);

Size basis_image_size(int n);

}  // namespace tessera::study
