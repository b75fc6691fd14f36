#include <cmath>

#include "codec/formats/gain_map/hdrgm.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/trailer.h"
#include "tessera/tessera.h"
#include "tests/codec/formats/heif/tiles.h"
#include "tests/support/gain_map_files.h"

namespace tessera::formats {
namespace {

using metadata::find_segment;

constexpr ToneMapFields kUnevenFields = {
    .base_stops = 0.25,
    .other_stops = 3,
    .flags = 0xC0,
    .channels = {{{-0.5, 3, 1.5, 0.015625, 0.03125}, {0, 2.5, 1, 0, 0}, {0.25, 2, 0.5, 0.125, 0}}}};

const DecodeSettings kForJpeg = {.limits = {}, .conversion = {false, 8, false}};

Picture read_for_jpeg(const std::vector<HeifItem>& items) {
  return read(heif_file(items), kForJpeg);
}

const GainMap& map_of(const Picture& picture) {
  if (!picture.metadata.decoded_gain_map) throw std::logic_error("It has no gain map.");
  return *picture.metadata.decoded_gain_map;
}

double stops_at(const GainMap& map, int x, int y, int c = 0) {
  const GainFormula::Channel& channel = map.formula.channels[c];
  const int channels = map.samples.channels();
  const double sample = map.samples.row(y)[x * channels + c % channels] / 255.0;
  return channel.least + (channel.most - channel.least) * std::pow(sample, 1 / channel.gamma);
}

Bytes jpeg_of(ByteSpan file, Settings settings = {}) {
  settings.quality = 100;
  settings.subsampling = Subsampling::k444;
  settings.effort = Effort::kFast;
  return compress(file, settings).file;
}

double srgb_light(double signal) {
  return signal <= 0.04045 ? signal / 12.92 : std::pow((signal + 0.055) / 1.055, 2.4);
}

// In units of the white of paper.
double pq_light(uint16_t sample) {
  const double root = std::pow(sample / 65535.0, 32.0 / 2523);
  const double ratio = std::max(root - 107.0 / 128, 0.0) / (2413.0 / 128 - 2392.0 / 128 * root);
  return 10000 * std::pow(ratio, 8192.0 / 1305) / 203;
}

GainMap map_in_jpeg(ByteSpan jpeg) {
  const ByteSpan image = metadata::find_gain_map(jpeg);
  const auto described = gain_map::read_iso(find_segment(image, metadata::kIsoGainMap));
  DecodeSettings as_stored = kPlain;
  as_stored.reconcile_profile = false;
  return {read(image, as_stored).pixels.take(),
          described.value_or(gain_map::Description()).formula};
}

TEST(GainMap, ApplesIsRemappedToGiveTheSameGain) {
  const HeifItem image = heif_auxiliary(slope_tile(), kAppleGainMapUrn, 1);
  const Image stored = upright({slope_tile()});
  for (const auto& [description, stops] : std::vector<std::pair<HeifItem, double>>{
           {apple_exif_item(0.9, std::nullopt), 1.8},
           {apple_exif_item(0.9, 0.005), 1.7},
           {apple_exif_item(0.5, 1), 1.5},
           {apple_exif_item(1.2, 0.005), 2.65},
           {apple_exif_item(1, 1), 2},
           {xmp_item(R"(HDRGainMap:HDRGainMapHeadroom="8")", 2), 3}}) {
    const Picture picture = read_for_jpeg({photo_tile(), image, description});
    EXPECT_NEAR(map_of(picture).formula.hdr_headroom, stops, 1e-6);
    EXPECT_TRUE(picture.metadata.uncarried.empty());
    for (int y = 0; y < kTile.height; ++y) {
      const int x = y * 3 / 2;
      const double g = stored.row(y)[x] / 255.0;
      const double light = g < 0.081 ? g / 4.5 : std::pow((g + 0.099) / 1.099, 1 / 0.45);
      ASSERT_NEAR(stops_at(map_of(picture), x, y), std::log2(1 + (std::exp2(stops) - 1) * light),
                  0.006);
    }
  }
}

TEST(GainMap, SamsungsIsDescribedByItsXmpAndComesOutGrey) {
  const HeifItem in_colour = heif_auxiliary(heif_tile(slope(kTile, 3)), kSamsungGainMapUrn, 1);
  const Picture picture =
      read_for_jpeg({photo_tile(), in_colour,
                     xmp_item(R"(hdrgm:GainMapMax="2.3" hdrgm:OffsetSDR="0")", 2,
                              "<hdrgm:HDRCapacityMax>2.25</hdrgm:HDRCapacityMax>")});
  const GainMap& map = map_of(picture);
  EXPECT_EQ(map.formula.channels[2], (GainFormula::Channel{0, 2.3, 1, 0, 1.0 / 64}));
  EXPECT_EQ(map.formula.hdr_headroom, 2.25);
  EXPECT_LE(worst_difference(map.samples, slope(kTile)), 2);
}

TEST(GainMap, AToneMapItemOutranksAMakersDescriptionAndMayBeThePrimary) {
  const HeifItem image = heif_auxiliary(slope_tile(), kAppleGainMapUrn, 1);
  const Picture both = read_for_jpeg(
      {photo_tile(), image, apple_exif_item(0.9, 0), tone_map_item(kUnevenFields, 1, 2)});
  const Picture first =
      read_for_jpeg({tone_map_item(kUnevenFields, 2, 3), photo_tile(), slope_tile()});
  for (const Picture* picture : {&both, &first}) {
    EXPECT_EQ(map_of(*picture).formula.channels[0],
              (GainFormula::Channel{-0.5, 3, 1.5, 0.015625, 0.03125}));
    EXPECT_LE(worst_difference(map_of(*picture).samples, slope(kTile)), 2);
    EXPECT_EQ(worst_difference(picture->pixels.view(), upright({photo_tile()})), 0);
  }
}

TEST(GainMap, TheJpegDescribesItInBothWays) {
  for (const uint8_t flags : {0x40, 0xC0, 0x80}) {
    ToneMapFields fields = kUnevenFields;
    fields.flags = flags;
    const Bytes upload =
        heif_file({photo_tile(), slope_tile(),
                   heif_with(tone_map_item(fields, 1, 2), {heif_nclx_box(9, 16)})});
    const Picture picture = read(upload, kForJpeg);
    for (const auto policy : {MetadataPolicy::kKeep, MetadataPolicy::kNoLocation}) {
      const Bytes file = jpeg_of(upload, {.metadata = policy});
      const ByteSpan image = metadata::find_gain_map(file);
      const std::string_view xmp = as_text(find_segment(file, metadata::kXmp));
      EXPECT_NE(xmp.find(R"(hdrgm:Version="1.0")"), xmp.npos);
      EXPECT_NE(xmp.find("Length=\"" + std::to_string(image.size()) + '"'), xmp.npos);
      EXPECT_EQ(find_segment(file, metadata::kIsoGainMap).size(), 4U);
      for (const auto& described :
           {gain_map::read_iso(find_segment(image, metadata::kIsoGainMap)),
            gain_map::read_hdrgm(as_text(find_segment(image, metadata::kXmp)))}) {
        const GainFormula formula = described.value_or(gain_map::Description()).formula;
        EXPECT_EQ(formula.channels, map_of(picture).formula.channels);
        EXPECT_EQ(std::pair(formula.sdr_headroom, formula.hdr_headroom), std::pair(0.25, 3.0));
      }
      EXPECT_EQ(find_segment(image, metadata::kIsoGainMap)[4], flags);
      EXPECT_EQ(find_segment(image, metadata::kIcc).empty(), flags != 0x80);
    }
  }
}

// The photo is the same slope as its map, so the two must agree whatever is done to them.
TEST(GainMap, FollowsEveryTurnCropAndResize) {
  constexpr Size kPhoto = {192, 128};
  const Bytes crop = heif_crop_box(kPhoto, 51, 7, {120, 100});
  for (const auto& transforms :
       std::vector<std::vector<Bytes>>{{}, {turn_box(1)}, {crop}, {crop, turn_box(3)}}) {
    const Bytes upload = heif_file(
        {heif_with(slope_tile("", kPhoto), transforms), slope_tile(), tone_map_item({}, 1, 2)});
    for (int turn = 1; turn <= 8; ++turn) {
      std::vector<Settings> all = {{},
                                   {.width = 60},
                                   {.width = 20},
                                   {.width = 40, .height = 40, .fit = Fit::kCover},
                                   {.crop = Crop{31, 11, 60, 80}},
                                   {.width = 30, .crop = Crop{31, 11, 60, 80}}};
      all[3].focus = {0.9, 0.1};
      for (Settings& settings : all) {
        settings.quality = 95;
        settings.effort = Effort::kFast;
        settings.orientation = static_cast<Orientation>(turn);
      }
      std::vector<Result> results = renditions(upload, std::span(all).subspan(1, 2));
      for (const Settings& settings : all) results.push_back(compress(upload, settings));
      for (const Result& result : results) {
        const Image map = map_in_jpeg(result.file).samples, photo = read(result.file).pixels.take();
        EXPECT_NEAR(map.width(), photo.width() / 2.0, 1);
        EXPECT_LE(worst_difference(map, resize(photo, {map.size(), {}}, Executor())), 7) << turn;
      }
    }
  }
}

TEST(GainMap, AnHdrBaseBecomesTheStandardRangePictureThatItGives) {
  ToneMapFields fields = kUnevenFields;
  std::swap(fields.base_stops, fields.other_stops);
  const Bytes file =
      heif_file({heif_with(photo_tile("--avif", true), {heif_nclx_box(1, Cicp::kPq)}),
                 slope_tile("", {192, 128}), tone_map_item(fields, 1, 2)});
  const Picture hdr = read(file, kWhole);
  EXPECT_EQ(map_of(hdr).formula.channels[0],
            (GainFormula::Channel{-0.5, 3, 1.5, 0.03125, 0.015625}));
  Image expected(kTile, 3);
  for (int i = 0; i < std::ssize(expected.samples()); ++i) {
    const int x = i / 3 % kTile.width, y = i / 3 / kTile.width;
    const auto [least, most, gamma, base_offset, other_offset] = fields.channels[i % 3];
    const double share = slope_at((x + 0.5) / kTile.width, (y + 0.5) / kTile.height) / 255;
    const double gain = std::exp2(least + (most - least) * std::pow(share, 1 / gamma));
    const double light = std::clamp(
        (pq_light(hdr.pixels.wide_row(0)[i]) + base_offset) / gain - other_offset, 0.0, 1.0);
    expected.samples()[i] = std::lround(
        255 * (light < 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055));
  }
  EXPECT_GT(plain_psnr(read(jpeg_of(file)).pixels.view(), expected), 44);
  EXPECT_GT(plain_psnr(read(jpeg_of(file, {.rotate = 90})).pixels.view(),
                       orient(expected, Orientation::kRotate90, Executor())),
            44);
}

// The slope runs up to PQ's peak, 5.6 stops over white, so only the larger gain leaves it
// unclipped.
TEST(GainMap, LeadsBackToAnHdrBaseEvenWhereTheStandardRangeClips) {
  const HeifItem base =
      heif_with(heif_tile(slope(kTile, 3), "--avif", true), {heif_nclx_box(1, Cicp::kPq)});
  for (const double most : {1.0, 6.0}) {
    ToneMapFields fields = {.base_stops = 3, .other_stops = 0};
    fields.channels[0] = {0, most, 1, 0, 0};
    const Bytes file = heif_file({base, slope_tile(), tone_map_item(fields, 1, 2)}),
                jpeg = jpeg_of(file);
    const Picture hdr = read(file, kWhole), sdr = read(jpeg);
    const GainMap map = map_in_jpeg(jpeg);
    EXPECT_EQ(map.formula.channels[0].most == most, most == 6)
        << "the upload's own map stays if it can";
    EXPECT_EQ(map.formula.hdr_headroom, 3);
    double apart = 0;
    for (int y = 0; y < kTile.height; ++y) {
      for (int x = 0; x < kTile.width; ++x) {
        const double offset = map.formula.channels[0].sdr_offset;
        const double light = srgb_light(pixel_at(sdr, x, y)[0] / 255.0);
        const double rebuilt = (light + offset) * std::exp2(stops_at(map, x, y)) - offset;
        const double wanted = pq_light(hdr.pixels.wide_row(y)[3 * x]);
        apart += std::abs(std::log2((rebuilt + 1.0 / 64) / (wanted + 1.0 / 64)));
      }
    }
    EXPECT_LT(apart / kTile.width / kTile.height, 0.03) << most;
  }
}

TEST(GainMap, GainsInColourKeepTheirPrimariesWhenThePhotoIsConverted) {
  const HeifItem p3 = heif_with(photo_tile(), {heif_nclx_box(12, 13)});
  const auto profile_of_map = [&](const ToneMapFields& fields, OutputColour colour) {
    const Bytes jpeg =
        jpeg_of(heif_file({p3, slope_tile(), tone_map_item(fields, 1, 2)}), {.colour = colour});
    return read(metadata::find_gain_map(jpeg), {.limits = {}, .reconcile_profile = false})
        .metadata.icc;
  };
  EXPECT_TRUE(profile_of_map({}, OutputColour::kSrgb).empty());
  EXPECT_TRUE(profile_of_map(kUnevenFields, OutputColour::kKeep).empty());
  const auto primaries = gain_map::primaries_of(profile_of_map(kUnevenFields, OutputColour::kSrgb));
  EXPECT_TRUE(primaries && primaries->close_to(colorants_of(kP3Chromaticities)));
}

TEST(GainMap, AnHdrBaseIsBroughtToThePrimariesOfTheFormula) {
  const HeifItem base = heif_with(photo_tile("--avif", true), {heif_nclx_box(9, Cicp::kPq)});
  const auto sdr_in = [&](const Bytes& colour) {
    const ToneMapFields fields = {.base_stops = 2, .other_stops = 0, .flags = 0};
    return read(
        jpeg_of(heif_file({base, slope_tile(), heif_with(tone_map_item(fields, 1, 2), {colour})})));
  };
  const Picture wide = sdr_in(heif_nclx_box(9, 13)), p3 = sdr_in(heif_nclx_box(12, 13));
  EXPECT_TRUE(sdr_in(heif_nclx_box(1, 13)).metadata.icc.empty());
  EXPECT_GT(worst_difference(wide.pixels.view(), p3.pixels.view()), 20);
  const Picture by_profile =
      sdr_in(heif_box("colr", {{4, 0x70726F66}}, p3.metadata.icc));  // "prof"
  EXPECT_GT(plain_psnr(by_profile.pixels.view(), p3.pixels.view()), 45);
}

TEST(GainMap, IsFoundByAProbeAndDecodedOnlyIfWanted) {
  const Bytes file = heif_file({photo_tile(), slope_tile("", {192, 128}), tone_map_item({}, 1, 2)});
  const PhotoInfo info = local_decoder().probe(file, {});
  EXPECT_EQ(estimate_decode(info, kForJpeg).gain_map_bytes, 192U * 128);
  EXPECT_EQ(estimate_decode(info, kPlain).gain_map_bytes, 0U);
  EXPECT_EQ(read(file).metadata.decoded_gain_map, nullptr);
  EXPECT_FALSE(local_decoder().probe(heif_file({photo_tile()}), {}).gain_map);
  EXPECT_TRUE(local_decoder().probe(jpeg_of(file), {}).gain_map);
}

TEST(GainMap, OneThatCannotBeUsedIsReportedAndNeverFailsItsPhoto) {
  HeifItem no_stream = slope_tile(), huge = slope_tile(), short_block = tone_map_item({}, 1, 2);
  no_stream.data.resize(20);
  huge.properties.back() = heif_box("ispe", {{4, 0}, {4, 4000}, {4, 4000}});
  short_block.data.resize(40);
  for (const auto& items : std::vector<std::vector<HeifItem>>{
           {photo_tile(), no_stream, tone_map_item({}, 1, 2)},
           {photo_tile(), huge, tone_map_item({}, 1, 2)},
           {photo_tile(), slope_tile(), short_block},
           {photo_tile(), slope_tile(), tone_map_item({}, 1, 9)},
           {photo_tile(), slope_tile(), tone_map_item({.other_stops = 0}, 1, 2)},
           {photo_tile(), slope_tile(), tone_map_item({.channels = {{{0, 2, 0, 0, 0}}}}, 1, 2)},
           {photo_tile(), slope_tile(), tone_map_item({.base_stops = 3}, 1, 2)},
           {photo_tile(), heif_auxiliary(slope_tile(), kAppleGainMapUrn, 1)}}) {
    const Picture picture = read_for_jpeg(items);
    EXPECT_EQ(picture.metadata.decoded_gain_map, nullptr);
    EXPECT_EQ(picture.metadata.uncarried, std::vector<std::string>{"an HDR gain map"});
    EXPECT_EQ(worst_difference(picture.pixels.view(), upright({photo_tile()})), 0);
  }
}

std::string codes_in(const Result& result) {
  std::string codes;
  for (const Warning& warning : result.report.warnings) {
    if (warning.code != "larger_than_input" && warning.code != "depth_reduced")
      codes += warning.code;
  }
  return codes;
}

TEST(HdrSetting, EachRenditionKeepsDropsOrWarnsByItself) {
  const HeifItem pq = heif_with(photo_tile("--avif", true), {heif_nclx_box(1, Cicp::kPq)});
  for (const Bytes& file :
       {heif_file({photo_tile(), slope_tile(), tone_map_item({}, 1, 2)}),
        heif_file({pq, slope_tile(), tone_map_item({.base_stops = 2, .other_stops = 0}, 1, 2)})}) {
    const std::vector<Settings> all = {{},
                                       {.hdr = HdrPolicy::kDrop},
                                       {.metadata = MetadataPolicy::kStrip},
                                       {.codec = "block"},
                                       {.codec = "block", .hdr = HdrPolicy::kDrop}};
    const std::vector<Result> together = renditions(file, all);
    for (size_t i = 0; i < all.size(); ++i) {
      EXPECT_EQ(together[i].file, compress(file, all[i]).file) << i;
      EXPECT_EQ(codes_in(together[i]), i == 3 ? "metadata_dropped" : "") << i;
      if (i >= 3) continue;
      EXPECT_EQ(metadata::find_gain_map(together[i].file).empty(), i > 0) << i;
      EXPECT_EQ(worst_difference(read(together[i].file).pixels.view(),
                                 read(together[0].file).pixels.view()),
                0);
    }
  }
  EXPECT_EQ(codes_in(compress(heif_file({pq}))), "hdr_tone_mapped");
  EXPECT_EQ(codes_in(compress(heif_file({pq}), {.hdr = HdrPolicy::kDrop})), "");
}

}  // namespace
}  // namespace tessera::formats
