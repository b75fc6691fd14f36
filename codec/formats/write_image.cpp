#include "codec/formats/write_image.h"

#include <string>

#include "codec/formats/writing/write_png.h"

namespace tessera::formats {

Bytes write_png(ImageView image, ByteSpan icc, const Executor& executor) {
  return write_png(image, {image.channels}, {.icc = icc}, Effort::kFast, executor);
}

Bytes write_pnm(ImageView image) {
  const std::string header = (image.channels == 1 ? "P5\n" : "P6\n") + std::to_string(image.width) +
                             " " + std::to_string(image.height) + "\n255\n";
  Bytes file;
  file.reserve(header.size() + image.samples().size());
  append(file, as_bytes(header));
  append(file, image.samples());
  return file;
}

}  // namespace tessera::formats
