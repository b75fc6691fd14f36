#include "codec/formats/gain_map/apple.h"

#include <cmath>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/xmp.h"

namespace tessera::formats::gain_map {
namespace {

using namespace metadata;

constexpr XmpNamespace kAppleGainMap{"http://ns.apple.com/HDRGainMap/1.0/", "HDRGainMap"};

constexpr uint16_t kHeadroomTag = 33;
constexpr uint16_t kGainTag = 48;

// The note is a signature, a byte order and a TIFF directory whose offsets count from its start.
std::optional<double> fraction_in_note(ByteSpan note, uint16_t wanted) {
  constexpr size_t kDirectory = 14, kFieldBytes = 12;
  constexpr uint16_t kRational = 5, kSignedRational = 10;
  if (!as_text(note).starts_with("Apple iOS") || note.size() < kDirectory) return {};
  const Endian endian = note[kDirectory - 1] == 'I' ? Endian::kLittle : Endian::kBig;
  const auto read = [&](size_t at, size_t width) { return read_integer(note, at, width, endian); };
  for (size_t i = 0; i < read(kDirectory, 2); ++i) {
    const size_t field = kDirectory + 2 + i * kFieldBytes;
    const uint64_t type = read(field + 2, 2), value = read(field + 8, 4);
    if (read(field, 2) != wanted || (type != kRational && type != kSignedRational)) continue;
    const auto part = [&](size_t at) {
      const auto bits = static_cast<uint32_t>(read(at, 4));
      return type == kRational ? static_cast<double>(bits) : static_cast<int32_t>(bits);
    };
    if (part(value + 4) != 0) return part(value) / part(value + 4);
  }
  return {};
}

std::optional<double> stops_in_exif(ByteSpan bytes) {
  const auto exif = Exif::read(bytes);
  const TiffField* note = exif ? exif->photo.find(tag::kMakerNote) : nullptr;
  const auto headroom = note ? fraction_in_note(note->value, kHeadroomTag) : std::nullopt;
  if (!headroom) return {};
  const double gain = fraction_in_note(note->value, kGainTag).value_or(0);
  if (*headroom < 1) return gain <= 0.01 ? 1.8 - 20 * gain : 1.601 - 0.101 * gain;
  return gain <= 0.01 ? 3.0 - 70 * gain : 2.303 - 0.303 * gain;
}

double undo_bt709(double signal) {
  return signal < 0.081 ? signal / 4.5 : std::pow((signal + 0.099) / 1.099, 1 / 0.45);
}

}  // namespace

std::optional<Description> read_apple(std::string_view map_xmp, ByteSpan photo_exif) {
  auto xmp = parse_xml(map_xmp);
  const auto stated = xmp ? find_number(*xmp, kAppleGainMap, "HDRGainMapHeadroom") : std::nullopt;
  const auto stops = stated && *stated > 0 ? std::log2(*stated) : stops_in_exif(photo_exif);
  if (!stops) return {};
  Description found = {{.hdr_headroom = *stops}};
  found.formula.channels.fill({.most = *stops});
  return is_sound(found.formula) ? std::optional(found) : std::nullopt;
}

void remap_apple(GainMap& map) {
  const double stops = map.formula.hdr_headroom;
  std::array<uint8_t, 256> remapped{};
  for (int sample = 0; sample < 256; ++sample) {
    const double gain = 1 + (std::exp2(stops) - 1) * undo_bt709(sample / 255.0);
    remapped[sample] = std::lround(255 * std::log2(gain) / stops);
  }
  for (uint8_t& sample : map.samples.samples()) sample = remapped[sample];
}

}  // namespace tessera::formats::gain_map
