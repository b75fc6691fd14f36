#pragma once

#include "codec/image/image.h"
#include "codec/study/transforms/matrix.h"

// The orthonormal DCT-II of a whole channel, by FFT (Makhoul, 1980).
namespace tessera::study {

// The lowest `kept` frequencies are the first kept.height rows of a matrix with kept.width columns.
// It has a row for each of the image's, because the transform down the columns needs the room.
Matrix whole_dct(ImageView image, int channel, Size kept, const Executor& executor);

// From a matrix of that shape, with the other frequencies taken as zero.
void inverse_whole_dct(Matrix terms, Size kept, Image& image, int channel,
                       const Executor& executor);

// What either needs, the matrix included.
size_t whole_dct_memory(Size size, Size kept, size_t threads);

}  // namespace tessera::study
