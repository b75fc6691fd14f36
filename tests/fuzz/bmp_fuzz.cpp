#include "tests/fuzz/read_any_photo.h"
#include "tests/support/test_images.h"
#include "tests/support/tools.h"

namespace tessera::fuzz::bmp {

std::vector<Bytes> seeds() {
  std::vector<Bytes> files;
  for (const char* form : {"bmp2:-", "bmp3:-", "-monochrome bmp3:-", "-colors 12 bmp3:-",
                           "-colors 40 -compress RLE bmp3:-", "-define bmp:subtype=RGB565 bmp:-",
                           "-alpha set -channel A -evaluate set 50% bmp:-"}) {
    files.push_back(testing::convert_image(testing::noise_image({9, 5}, 3), form));
  }
  return files;
}

const FuzzTarget kTarget("bmp", seeds, read_any_photo<formats::Format::kBmp>);

}  // namespace tessera::fuzz::bmp
