#include "codec/image/limits.h"

#include <string>

#include "codec/base/error.h"

namespace tessera {

void check_dimensions(uint64_t width, uint64_t height, const ImageLimits& limits) {
  const auto too_large = [&](const std::string& limit) {
    return Error(ErrorKind::kTooLarge, "image_too_large",
                 "The image is " + std::to_string(width) + "x" + std::to_string(height) +
                     " pixels, over the limit of " + limit + ". Scale it down first.");
  };
  if (width == 0 || height == 0) throw damaged_image("The image has a width or height of zero.");
  if (width > limits.max_side || height > limits.max_side) {
    throw too_large(std::to_string(limits.max_side) + " pixels a side");
  }
  if (width * height > limits.max_pixels) {
    throw too_large(std::to_string(limits.max_pixels) + " pixels");
  }
}

}  // namespace tessera
