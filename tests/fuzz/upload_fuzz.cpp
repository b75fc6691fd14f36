// The formats that a library decodes, for the code that we put around it.

#include "tests/fuzz/read_any_photo.h"
#include "tests/support/test_images.h"
#include "tests/support/tools.h"

namespace tessera::fuzz::upload {

using enum formats::Format;

std::vector<Bytes> seeds() {
  std::vector<Bytes> files;
  for (const char* form :
       {"jpg:-", "-interlace JPEG -sampling-factor 2x2 jpg:-", "-colorspace CMYK jpg:-",
        "-interlace PNG png48:-", "-set comment text png8:-", "-interlace GIF +clone gif:-",
        "webp:-", "-alpha set -channel A -evaluate set 50% -define webp:lossless=true webp:-",
        "-compress LZW tiff:-", "-define tiff:tile-geometry=16x16 -interlace plane tiff:-",
        "-compress none -define tiff:rows-per-strip=5 tiff:-",
        "-compress none -depth 16 -alpha set -define tiff:endian=msb tiff64:-", "-colors 9 tiff:-",
        "-colorspace Lab tiff:-"}) {
    files.push_back(testing::convert_image(testing::synthetic_photo({19, 17}, 3), form));
  }
  return files;
}

const FuzzTarget kTarget("upload", seeds, read_any_photo<kJpeg, kPng, kGif, kWebp, kTiff>);

}  // namespace tessera::fuzz::upload
