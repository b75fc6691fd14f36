#include "tests/fuzz/read_any_photo.h"
#include "tests/support/gain_map_files.h"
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
    const HeifItem turned{"iden", {}, {heif_box("irot", {{1, 3}})}, {{"dimg", {2}}}};
    const HeifItem overlay = heif_overlay({90, 70}, {9, 99, 199, 128}, {{2, -5, 9}, {3, 40, 20}});
    files.push_back(heif_file({overlay, tile, turned, heif_alpha(tile, 2)}));
    files.push_back(heif_sequence({.tracks = {tile, heif_alpha(tile, 1)}, .frames = 1}));
    const HeifItem half = heif_with(tile, {heif_crop_box({64, 64}, 3, 5, {32, 32})});
    files.push_back(heif_file(
        {heif_with(tile, {heif_nclx_box(9, 16)}), half,
         heif_with(tone_map_item({.base_stops = 2, .other_stops = 0, .flags = 0x80}, 1, 2),
                   {heif_nclx_box(12, 13)})}));
    files.push_back(
        heif_file({half, heif_auxiliary(tile, kAppleGainMapUrn, 1), apple_exif_item(0.9, 0.005)}));
    files.push_back(heif_file({tile, heif_auxiliary(tile, kSamsungGainMapUrn, 1),
                               xmp_item(R"(hdrgm:GainMapMax="2" hdrgm:HDRCapacityMax="2")", 2)}));
  }
  return files;
}

const FuzzTarget kTarget("heif", seeds,
                         read_any_photo<formats::Format::kHeif, formats::Format::kAvif>);

}  // namespace tessera::fuzz::heif
