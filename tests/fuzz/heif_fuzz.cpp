#include "tests/fuzz/read_any_photo.h"
#include "tests/support/heif_files.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::heif {

using namespace testing;

std::vector<Bytes> seeds() {
  std::vector<Bytes> files;
  for (const char* flags : {"-q 20", "-q 20 --avif"}) {
    const HeifItem tile = heif_tile(synthetic_photo({64, 64}, 3), flags);
    HeifItem grid = heif_grid({100, 60}, 2, 1, 4);
    grid.properties.push_back(
        heif_box("clap", {{8, 90L << 32 | 1}, {8, 50L << 32 | 1}, {8, 1}, {8, 1}}));
    grid.properties.push_back(heif_box("irot", {{1, 1}}));
    grid.properties.push_back(heif_box("imir", {{1, 1}}));
    grid.properties.push_back(heif_box("colr", {{4, 0x6E636C78}, {2, 9}, {2, 13}, {2, 9}, {1, 0}}));
    HeifItem alpha = tile;
    alpha.properties.push_back(heif_auxiliary_box("urn:mpeg:hevc:2015:auxid:1"));
    alpha.references = {{"auxl", {1}}};
    const HeifItem exif{"Exif", {0, 0, 0, 0, 'I', 'I', '*', 0}, {}, {{"cdsc", {1}}}};
    files.push_back(heif_file({tile}));
    files.push_back(heif_file({grid, exif, alpha, tile, tile}));
  }
  return files;
}

const FuzzTarget kTarget("heif", seeds,
                         read_any_photo<formats::Format::kHeif, formats::Format::kAvif>);

}  // namespace tessera::fuzz::heif
