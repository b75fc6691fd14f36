#include <algorithm>

#include "codec/base/thread_pool.h"
#include "codec/formats/colour/colour_space.h"
#include "tests/codec/formats/reading.h"
#include "tests/support/heif_files.h"

namespace tessera::formats {
namespace {

const Image& heif_source() {
  static const Image kSource = synthetic_photo({96, 64}, 3);
  return kSource;
}

const HeifItem& hevc_tile() {
  static const HeifItem kTile = heif_tile(heif_source());
  return kTile;
}

Image shown(ByteSpan file) {
  const Picture photo = read(file);
  return orient(photo.pixels.view(), photo.info.orientation, Executor());
}

// libheif repeats chroma samples where we interpolate, so the two differ a little.
Image libheif_decode(ByteSpan file) {
  return magick_decode(
      run_tool("mv in in.heic && heif-convert in.heic out.png >&2 && cat out.png", file), 3);
}

TEST(Heif, ReadsWhatLibheifWrites) {
  struct Case {
    const char* flags;
    int channels;
    bool deep;
  };
  for (const auto& [flags, channels, deep] :
       {Case{"", 3, false},
        {"", 1, false},
        {"", 3, true},
        {"-p chroma=422", 3, false},
        {"-p chroma=444 --matrix_coefficients=0", 3, false},
        {"--avif", 3, false},
        {"--avif", 1, false},
        {"--avif -p chroma=422 --matrix_coefficients=1", 3, true}}) {
    SCOPED_TRACE(std::string(flags) + ", channels " + std::to_string(channels));
    const Image source = synthetic_photo({75, 53}, channels);
    const Picture photo = read(heif_encode(source, flags, deep));
    EXPECT_EQ(format_name(photo.info.format),
              std::string_view(flags).starts_with("--avif") ? "avif" : "heif");
    EXPECT_EQ(warning_codes(photo), deep ? "depth_reduced" : "");
    EXPECT_GT(plain_psnr(photo.pixels.view(), source), 30);
  }
}

TEST(Heif, AssemblesAGridOnAnyNumberOfThreads) {
  const HeifItem other = heif_tile(synthetic_photo({96, 64}, 3, 2));
  const Bytes file = heif_file(
      {heif_grid({250, 100}, 3, 2, 2), hevc_tile(), other, other, other, hevc_tile(), other});
  ThreadPool pool(3);
  const Picture photo = local_decoder().decode(file, {}, Executor(&pool));
  EXPECT_GT(plain_psnr(photo.pixels.view(), libheif_decode(file)), 33);
  EXPECT_TRUE(same_pixels(photo.pixels.view(), read(file).pixels.view()));
}

TEST(Heif, CropsRotatesAndMirrorsInTheOrderListed) {
  const Bytes stored = write_pnm(shown(heif_file({hevc_tile()})));
  const Bytes crop =
      heif_box("clap", {{4, 40}, {4, 1}, {4, 30}, {4, 1}, {4, -12}, {4, 2}, {4, 4}, {4, 1}});
  const auto rotate = [](int quarters) { return heif_box("irot", {{1, quarters}}); };
  const auto mirror = [](int axis) { return heif_box("imir", {{1, axis}}); };
  for (const auto& [properties, steps] : std::vector<std::pair<std::vector<Bytes>, std::string>>{
           {{rotate(1)}, "-rotate -90"},
           {{rotate(2)}, "-rotate 180"},
           {{crop, rotate(3)}, "-crop 40x30+22+21 +repage -rotate 90"},
           {{rotate(3), crop}, "-rotate 90 +repage -crop 40x30+6+37"},
           {{mirror(0)}, "-flip"},
           {{mirror(1), crop}, "-flop -crop 40x30+22+21"},
           {{rotate(1), mirror(0)}, "-rotate -90 -flip"},
           {{rotate(1), mirror(1)}, "-rotate -90 -flop"}}) {
    const Bytes file = heif_file({heif_with(hevc_tile(), properties)});
    EXPECT_TRUE(same_pixels(shown(file), magick_decode(stored, 3, steps))) << steps;
    EXPECT_GT(plain_psnr(shown(file), libheif_decode(file)), 30) << steps;
  }
}

TEST(Heif, FlattensAlpha) {
  const std::string encode = "convert in " + kHalfClear + "png32:a.png && heif-enc -q 95 ";
  for (const std::string flags : {"", "--avif"}) {
    const Picture photo = read(run_tool(encode + flags + " a.png -o out >&2 && cat out",
                                        write_pnm(flat_image({29, 70}, 3, 55))));
    EXPECT_EQ(warning_codes(photo), "alpha_flattened");
    EXPECT_GT(plain_psnr(photo.pixels.view(), flat_image({29, 70}, 3, 155)), 44) << flags;
  }
}

TEST(Heif, NclxBecomesAProfile) {
  const auto read_as = [](int primaries, int transfer) {
    return read(heif_file({heif_with(hevc_tile(), {heif_nclx_box(primaries, transfer)})}));
  };
  Warnings none;
  EXPECT_TRUE(read_as(1, 13).metadata.icc.empty());
  EXPECT_FALSE(read_as(12, 13).metadata.icc.empty());
  EXPECT_EQ(read_as(12, 13).metadata.icc, profile_for(Cicp{12, 13}, false, none));
  EXPECT_EQ(warning_codes(read_as(9, Cicp::kPq)), "hdr_tone_mapped");
  EXPECT_EQ(warning_codes(read_as(99, 13)), "profile_dropped");
}

// From iOS 18 a "tmap" item pairs the photo with its gain map, and auxiliary images and metadata
// refer to both the photo and that item. libheif before 1.18 refuses such a file.
TEST(Heif, ReadsTheStructureOfIos18) {
  const HeifItem tone_mapped{
      "tmap", Bytes(62), {hevc_tile().properties.back()}, {{"dimg", {1, 3}}}};
  HeifItem gain_map =
      heif_with(hevc_tile(), {heif_auxiliary_box("urn:com:apple:photo:2020:aux:hdrgainmap")});
  gain_map.references = {{"auxl", {1}}};
  HeifItem depth = heif_with(hevc_tile(), {heif_auxiliary_box("urn:mpeg:hevc:2015:auxid:2")});
  depth.references = {{"auxl", {1, 2}}};
  const HeifItem map_xmp{"mime", {'m'}, {}, {{"cdsc", {3}}}};
  const HeifItem xmp{"mime", {'x'}, {}, {{"cdsc", {1, 2}}}};
  const Bytes file = heif_file({hevc_tile(), tone_mapped, gain_map, depth, map_xmp, xmp});
  const Picture photo = read(file);
  EXPECT_TRUE(same_pixels(photo.pixels.view(), shown(heif_file({hevc_tile()}))));
  EXPECT_EQ(photo.metadata.xmp, "x");
  EXPECT_EQ(photo.metadata.uncarried, (std::vector<std::string>{"an HDR gain map", "a depth map"}));
  EXPECT_EQ(warning_codes(photo), "");
}

TEST(Heif, FindsAMotionVideoAndWarnsOfOtherImages) {
  Bytes file = heif_file({hevc_tile(), hevc_tile()});
  append(file, heif_box("mpvd", {}, as_bytes("the video")));
  const Picture photo = read(file);
  EXPECT_EQ(as_text(photo.metadata.video), "the video");
  EXPECT_EQ(warning_codes(photo), "images_dropped");
}

TEST(Heif, RefusesAStreamLargerThanItsIndexSays) {
  for (const char* flags : {"", "--avif"}) {
    HeifItem tile = heif_tile(flat_image({256, 256}, 3, 9), flags);
    tile.properties.back() = heif_box("ispe", {{4, 0}, {4, 8}, {4, 8}});
    EXPECT_TRUE(refused(heif_file({tile}), "damaged_image", "larger than its index"));
  }
}

TEST(Heif, RefusesDamageWithinATile) {
  HeifItem tile = heif_tile(synthetic_photo({256, 256}, 3));
  for (const size_t at : {200, 1000, 3000}) {
    HeifItem damaged = tile;
    std::fill_n(&damaged.data.at(at), 40, 0xA5);
    EXPECT_TRUE(refused(heif_file({damaged}), "damaged_image")) << at;
  }
  EXPECT_TRUE(
      refused(heif_file({heif_grid({600, 256}, 2, 1, 2), tile, tile}), "damaged_image", "tiles"));
  tile.type = "jpeg";
  EXPECT_TRUE(refused(heif_file({tile}), "unsupported_format", "neither HEVC nor AV1"));
}

}  // namespace
}  // namespace tessera::formats
