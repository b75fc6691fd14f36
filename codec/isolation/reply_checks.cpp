#include "codec/isolation/reply_checks.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/metadata/segments.h"
#include "codec/formats/parsing/integers.h"
#include "codec/isolation/stream.h"

namespace tessera::isolation {
namespace {

// More than any machine has, yet sums of a few can't overflow.
constexpr size_t kMostBytes = size_t{1} << 48;

bool is_within(Size size, const ImageLimits& limits) {
  return std::min(size.width, size.height) > 0 && size.pixels() <= limits.max_pixels &&
         static_cast<uint64_t>(std::max(size.width, size.height)) <= limits.max_side;
}

bool is_grey_or_rgb(int channels) { return channels == 1 || channels == 3; }

bool is_code(std::string_view text) {
  constexpr size_t kLongest = 40;
  return !text.empty() && text.size() <= kLongest &&
         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
}

// These are copied into a JPEG as they are.
bool are_whole_segments(ByteSpan bytes, bool (*belongs)(const formats::metadata::Segment&)) {
  while (!bytes.empty()) {
    const size_t length = 2 + formats::metadata::read_integer(bytes, 2, 2);
    if (length < 4 || length > bytes.size() || bytes[0] != 0xFF) return false;
    if (!belongs({bytes[1], bytes.first(length)})) return false;
    bytes = bytes.subspan(length);
  }
  return true;
}

void check_pixels(const formats::Picture& picture, const formats::DecodeSettings& settings,
                  const formats::DecodeEstimate& promised) {
  const SampleFormat format = picture.pixels.format();
  require(picture.pixels.size() == promised.size, "pixels of the wrong size");
  require(picture.part == (settings.resize ? settings.resize->source : Region()),
          "the wrong part of the picture");
  require(format.colours <= promised.format.colours && format.alpha <= promised.format.alpha &&
              format.wide() <= promised.format.wide() && format.colours == picture.info.channels,
          "pixels of the wrong kind");
  if (picture.hdr) {
    require(settings.conversion.keeps_hdr && picture.hdr->is_hdr(), "HDR samples out of place");
    require(picture.metadata.icc.empty(), "a profile for HDR samples");
  }
}

void check_gain_map(const formats::GainMap& map, const formats::DecodeEstimate& promised) {
  require(is_grey_or_rgb(map.samples.channels()) &&
              map.samples.samples().size() <= promised.gain_map_bytes,
          "a gain map that the headers don't allow");
  for (const formats::GainFormula::Channel& channel : map.formula.channels) {
    require(channel.gamma > 0, "a gain map with no curve");
  }
}

}  // namespace

void check_info(const formats::PhotoInfo& info, formats::Format format, const ImageLimits& limits) {
  require(info.format == format, "the wrong format");
  require(is_within(info.size, limits), "a size outside the limits");
  require(is_grey_or_rgb(info.channels) && info.bits >= 8 && info.bits <= 16 && info.frames > 0 &&
              info.band_rows >= 0 && info.decoder_bytes <= kMostBytes,
          "headers that no image has");
  if (const auto& map = info.gain_map) {
    const bool is_in_a_jpeg = format == formats::Format::kRaw && map->size == Size();
    require((is_in_a_jpeg || is_within(map->size, limits)) && is_grey_or_rgb(map->channels) &&
                map->decoder_bytes <= kMostBytes,
            "a gain map outside the limits");
  }
}

void check_metadata(const formats::Metadata& found) {
  using namespace formats::metadata;
  require(found.jfif.empty() || found.jfif.size() >= kJfifBytes, "part of a JFIF segment");
  const auto is_comment = [](const Segment& segment) { return segment.marker == kComment; };
  const auto is_of_gain_map = [](const Segment& segment) {
    return segment.is(kIsoGainMap) || segment.is(kAppleGainCurve);
  };
  require(are_whole_segments(found.comments, is_comment) &&
              are_whole_segments(found.gain_map_segments, is_of_gain_map),
          "JPEG segments out of place");
}

void check_picture(const formats::Picture& picture, const formats::DecodeSettings& settings) {
  const formats::PhotoInfo& probed = settings.probed.value();
  const formats::DecodeEstimate promised = formats::estimate_decode(probed, settings);
  check_info(picture.info, probed.format, settings.limits);
  require(picture.info.size == probed.size, "a size unlike the headers'");
  check_pixels(picture, settings, promised);
  check_metadata(picture.metadata);
  if (const auto& map = picture.metadata.decoded_gain_map) check_gain_map(*map, promised);
  require(std::ranges::all_of(picture.warnings, is_code, &Warning::code), "a warning with no code");
}

}  // namespace tessera::isolation
