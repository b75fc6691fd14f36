#pragma once

#include <cstdint>

#include "codec/image/image.h"

namespace tessera::testing {

// Seeded and photo-like: a sky gradient, hills with texture at several scales, sharp discs and a
// little sensor noise.
Image synthetic_photo(Size size, int channels, uint32_t seed = 1);

// Every sample uniform in 0 to 255.
Image noise_image(Size size, int channels, uint32_t seed = 1);

Image flat_image(Size size, int channels, uint8_t value);

// A plain calculation, independent of codec/metrics. Infinite for identical images.
double plain_psnr(ImageView a, ImageView b);

bool same_pixels(ImageView a, ImageView b);

// Copies of one tile side by side, which are quick to make and to compress.
Image repeated_image(ImageView tile, Size size);

}  // namespace tessera::testing
