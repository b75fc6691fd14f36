#include "codec/formats/write_image.h"
#include "tests/fuzz/read_any_photo.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::pnm {

std::vector<Bytes> seeds() {
  std::vector<Bytes> files = {formats::write_pnm(testing::noise_image({5, 4}, 1)),
                              formats::write_pnm(testing::noise_image({3, 3}, 3))};
  for (const std::string_view text :
       {"P1\n# a comment\n3 2\n010 1 1 0\n", "P2 2 2 1000 0 1 999 1000\n",
        "P3\r\n1 2\r\n15\r\n1 2 3 4 5 6\r\n", "P4 9 2 abcd", "P5 2 1 65535 abcdP5 1 1 255 a",
        "P7\nWIDTH 2\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nabcdefgh"}) {
    files.emplace_back(text.begin(), text.end());
  }
  return files;
}

const FuzzTarget kTarget("pnm", seeds, read_any_photo<formats::Format::kPnm>);

}  // namespace tessera::fuzz::pnm
