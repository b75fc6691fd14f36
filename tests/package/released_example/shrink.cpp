// Writes a photo's pixels, upright and at most 1440 a side, as a JPEG with no metadata or profile.

#include <fstream>
#include <iostream>
#include <iterator>

#include "codec/formats/geometry.h"
#include "codec/formats/read_photo.h"
#include "codec/jpeg/encode.h"

int main(int argc, char** argv) try {
  using namespace tessera;
  if (argc != 3) throw std::invalid_argument("Usage: shrink PHOTO OUT.jpg");
  std::ifstream input(argv[1], std::ios::binary);
  const Bytes file(std::istreambuf_iterator<char>(input), {});

  const Executor executor;  // give it a ThreadPool to use more cores
  formats::Photo photo = formats::read_photo(file, {}, executor);
  const auto geometry = formats::Geometry::upright(photo.info, {1440, 1440}, Fit::kInside);
  const Image pixels = formats::take_reshaped(photo, geometry, executor);
  const jpeg::Encoded result = jpeg::encode(pixels, {.quality = 80}, executor);

  std::ofstream output(argv[2], std::ios::binary);
  return output << as_text(result.stream) << std::flush ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
