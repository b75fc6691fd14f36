#include "codec/formats/metadata/exif_colour.h"

#include <algorithm>

#include "codec/formats/colour/make_profile.h"
#include "codec/formats/metadata/exif_geometry.h"

namespace tessera::formats::metadata {
namespace {

constexpr uint16_t kInteropIndex = 0x0001;
constexpr uint16_t kTransferFunction = 0x012D;
constexpr uint16_t kWhitePoint = 0x013E;
constexpr uint16_t kPrimaries = 0x013F;
constexpr uint16_t kProfile = 0x8773;
constexpr uint16_t kColourSpace = 0xA001;
constexpr uint16_t kGamma = 0xA500;

// Values of kColourSpace. The second is in no standard, but cameras write it.
constexpr uint64_t kSrgb = 1;
constexpr uint64_t kAdobeRgb = 2;
constexpr uint64_t kUncalibrated = 0xFFFF;

bool is_index(const TiffField* field, std::string_view index) {
  return field != nullptr && as_text(field->value).starts_with(index);
}

std::optional<Chromaticities> stated_primaries(const Exif& exif) {
  const TiffField *white = exif.image.find(kWhitePoint), *primaries = exif.image.find(kPrimaries);
  if (white == nullptr || white->count != 2 || primaries == nullptr || primaries->count != 6)
    return {};
  Chromaticities xy{};
  for (size_t i = 0; i < xy.size(); ++i) {
    TiffField rest = i < 2 ? *white : *primaries;
    const size_t skipped = i < 2 ? i : i - 2, bytes = skipped * rest.unit();
    rest = {rest.tag, rest.type, rest.count - skipped, rest.offset + bytes,
            rest.value.subspan(bytes)};
    xy[i] = exif.tiff.fraction(&rest);
    if (xy[i] <= 0 || xy[i] >= 1) return {};
  }
  return xy;
}

}  // namespace

Bytes profile_implied_by(ByteSpan exif_bytes) {
  const auto exif = Exif::read(exif_bytes);
  if (!exif) return {};
  const uint64_t space = exif->tiff.integer(exif->photo.find(kColourSpace));
  if (space == kSrgb) return {};
  if (space == kAdobeRgb || is_index(exif->interop.find(kInteropIndex), "R03")) {
    return adobe_rgb_profile();
  }
  const auto primaries = stated_primaries(*exif);
  if (!primaries) return {};
  if (colorants_of(*primaries).close_to(colorants_of(kAdobeChromaticities)))
    return adobe_rgb_profile();
  const double gamma = exif->tiff.fraction(exif->photo.find(kGamma));
  Warnings ignored;  // as viewers ignore these tags
  return profile_for(*primaries, gamma > 0 ? std::optional(gamma) : std::nullopt, false, ignored);
}

void state_colour_space(Bytes& bytes, bool srgb) {
  const auto exif = Exif::read(bytes);
  if (!exif) return;
  if (const TiffField* space = exif->photo.find(kColourSpace)) {
    write_integer(bytes, space->offset, space->unit(), srgb ? kSrgb : kUncalibrated,
                  exif->tiff.endian());
  }
  const TiffField* index = exif->interop.find(kInteropIndex);
  if (srgb && is_index(index, "R03")) std::ranges::copy(as_bytes("R98"), &bytes[index->offset]);
  if (!srgb) remove_field(bytes, &Exif::interop, kInteropIndex);
  for (const uint16_t tag : {kTransferFunction, kWhitePoint, kPrimaries, kProfile}) {
    remove_field(bytes, &Exif::image, tag);
  }
  remove_field(bytes, &Exif::photo, kGamma);
}

}  // namespace tessera::formats::metadata
