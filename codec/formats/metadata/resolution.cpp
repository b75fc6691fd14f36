#include "codec/formats/metadata/resolution.h"

#include "codec/formats/metadata/exif.h"

namespace tessera::formats::metadata {
namespace {

constexpr double kCentimetresPerInch = 2.54;

std::optional<Resolution> if_plausible(double across, double down, bool per_centimetre) {
  const auto plausible = [](double density) { return density >= 1 && density <= UINT16_MAX; };
  if (!plausible(across) || !plausible(down)) return std::nullopt;
  const double scale = per_centimetre ? kCentimetresPerInch : 1;
  return Resolution{across * scale, down * scale};
}

}  // namespace

std::optional<Resolution> resolution_in_jfif(ByteSpan payload) {
  const uint64_t unit = read_integer(payload, 7, 1);
  if (unit != 1 && unit != 2) return std::nullopt;
  return if_plausible(read_integer(payload, 8, 2), read_integer(payload, 10, 2), unit == 2);
}

std::optional<Resolution> resolution_in_exif(ByteSpan exif) {
  const auto parsed = Exif::read(exif);
  if (!parsed) return std::nullopt;
  const uint64_t unit = parsed->tiff.integer(parsed->image.find(tag::kResolutionUnit));
  if (unit == 1) return std::nullopt;
  return if_plausible(parsed->tiff.fraction(parsed->image.find(tag::kResolutionAcross)),
                      parsed->tiff.fraction(parsed->image.find(tag::kResolutionDown)), unit == 3);
}

Bytes jfif_stating(uint64_t across, uint64_t down, bool per_metre) {
  Bytes payload = {'J', 'F', 'I', 'F', 0, 1, 1, static_cast<uint8_t>(per_metre)};
  for (const uint64_t stated : {across, down}) {
    const uint64_t density = per_metre ? (stated * 254 + 5000) / 10'000 : stated;
    if (density < 1 || density > UINT16_MAX) return {};
    append_integer(payload, 2, density);
  }
  append_integer(payload, 2, 0);  // no thumbnail
  return payload;
}

}  // namespace tessera::formats::metadata
