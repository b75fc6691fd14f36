#pragma once

#include <filesystem>
#include <random>

#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::fit {

struct Picture {
  Image pixels;
  std::optional<jpeg::SourceQuantization> source;
};

// A photo over two megapixels is added twice: as it is, and reduced to a third as a preview is.
void add_pictures(const std::filesystem::path& path, std::vector<Picture>& pictures);

// On the block grid.
Picture random_crop(const Picture& picture, Size size, std::mt19937& random);

Bytes encode_with(const Picture& picture, const jpeg::PerceptualModel& model, double quality,
                  jpeg::Subsampling subsampling);

// At the quality that comes nearest to `bytes`.
Bytes encode_to_size(const Picture& picture, const jpeg::PerceptualModel& model, size_t bytes);

// Butteraugli and SSIMULACRA, from libjxl's programs, as one number: the log of the bytes that it
// would take to bring each to 1, averaged. Lower is better.
double log_distortion(const Picture& picture, ByteSpan stream);

}  // namespace tessera::fit
