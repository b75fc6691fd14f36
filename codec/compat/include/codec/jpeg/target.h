#pragma once

#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

// With a fidelity floor the result is the smallest that meets every bound; with max_bytes alone,
// the best that fits.
struct Target {
  std::optional<size_t> max_bytes = {};
  std::optional<double> min_psnr = {};
  std::optional<double> min_ssim = {};
  size_t added_bytes = 0;  // metadata that the caller will add, counted against max_bytes
};

// Searches for the quality, ignoring the one in `settings`. Throws kUnprocessable, with the code
// target_unreachable and the nearest value that can be met, if no quality meets the target.
Encoded encode_to_target(ImageView image, const EncodeSettings& settings, const Target& target,
                         const Executor& executor);

// As encode_memory.
size_t target_memory(Size size, int channels, const EncodeSettings& settings, size_t threads);

}  // namespace tessera::jpeg
