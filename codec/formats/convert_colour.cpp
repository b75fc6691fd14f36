#include "codec/formats/convert_colour.h"

#include "codec/formats/colour/make_profile.h"
#include "codec/formats/colour/profile.h"
#include "codec/formats/colour/small_profile.h"
#include "codec/formats/convert.h"
#include "codec/formats/decoder.h"
#include "codec/formats/gain_map/settle.h"
#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/xmp_packet.h"
#include "codec/formats/metadata/xmp_values.h"
#include "codec/formats/reading/embedded.h"
#include "codec/jpeg/encode.h"

namespace tessera::formats {
namespace {

// The profiles of cameras, phones and editors are under half of this.
constexpr size_t kLargestKeptProfile = 16 << 10;

// Display P3 has sRGB's white and curve, so the two have the same greys.
Mix colorants_for(OutputColour target, bool grey) {
  return colorants_of(target == OutputColour::kP3 && !grey ? kP3Chromaticities
                                                           : kSrgbChromaticities);
}

// No longer than `thumbnail`, or empty. One with a profile of its own needs no change.
Bytes converted_thumbnail(ByteSpan thumbnail, const ColourTransform& transform,
                          const Executor& executor) {
  try {
    Picture small = upload_decoder().decode(
        thumbnail, {.limits = {.max_pixels = 640 * 640}, .conversion = Conversion::to_plain()},
        executor);
    if (!small.metadata.icc.empty()) return {thumbnail.begin(), thumbnail.end()};
    transform.apply(small.pixels, executor);
    for (const int quality : {75, 55, 30}) {
      const jpeg::EncodeSettings settings = {
          .quality = quality, .effort = jpeg::Effort::kFast, .huffman = jpeg::Huffman::kOptimized};
      Bytes stream = jpeg::encode(small.pixels.view(), settings, executor).stream;
      if (stream.size() <= thumbnail.size()) return stream;
    }
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
  }
  return {};
}

// The new one takes the old one's place, so that nothing else in the EXIF moves.
void convert_thumbnail(Metadata& of_picture, const ColourTransform& transform,
                       const Executor& executor) {
  Bytes& bytes = of_picture.exif;
  const auto exif = metadata::Exif::read(bytes);
  const ByteSpan old = exif ? exif->thumbnail_jpeg() : ByteSpan();
  if (!exif || old.empty()) return;
  Bytes thumbnail = converted_thumbnail(old, transform, executor);
  if (thumbnail.empty()) note_uncarried("an EXIF thumbnail in other colours", of_picture);
  const metadata::TiffField& length = *exif->thumbnail.find(metadata::tag::kThumbnailBytes);
  metadata::write_integer(bytes, length.offset, length.unit(), thumbnail.size(),
                          exif->tiff.endian());
  thumbnail.resize(old.size());
  std::ranges::copy(thumbnail, bytes.begin() + (old.data() - bytes.data()));
}

void state_in_xmp(std::string& packet, bool srgb) {
  using namespace metadata;
  auto xmp = parse_xml(packet);
  if (!xmp) return;
  constexpr XmpNamespace kNewerExif{"http://cipa.jp/exif/1.0/", "exifEX"};
  bool changed = update_property(*xmp, ns::kExif, "ColorSpace", srgb ? "1" : "65535");
  changed |= update_property(*xmp, ns::kPhotoshopFields, "ICCProfile",
                             srgb ? "sRGB IEC61966-2.1" : "Display P3");
  changed |= remove_properties(*xmp, [&](const XmlName& name, std::string_view) {
    return ns::kTiff.has(name, "WhitePoint") || ns::kTiff.has(name, "PrimaryChromaticities") ||
           ns::kTiff.has(name, "TransferFunction") || kNewerExif.has(name, "Gamma") ||
           kNewerExif.has(name, "InteroperabilityIndex");
  });
  if (changed) packet = write_packet(*xmp, packet);
}

void convert_to(OutputColour target, Picture& picture, const Executor& executor) {
  convert(picture, {.keeps_hdr = false}, executor);
  Metadata& described = picture.metadata;
  const Mix colorants = colorants_for(target, picture.pixels.format().colours == 1);
  auto transform = ColourTransform::from(described.icc, colorants);
  if (!transform) {
    picture.warnings.push_back(profile_dropped("it is damaged"));
    transform = ColourTransform::from({}, colorants);
  }
  if (transform && !transform->changes_nothing()) {
    gain_map::keep_primaries(described);
    transform->apply(picture.pixels, executor);
    convert_thumbnail(described, *transform, executor);
  }
  described.icc = profile_with_srgb_curve(colorants);
  metadata::state_colour_space(described.exif, described.icc.empty());
  state_in_xmp(described.xmp, described.icc.empty());
}

void shed_large_profile(Picture& picture, const Executor& executor) {
  Bytes& icc = picture.metadata.icc;
  if (icc.size() <= kLargestKeptProfile) return;
  const std::string because =
      "The colour profile takes " + std::to_string(icc.size()) + " bytes, so ";
  if (auto small = small_equivalent(icc)) {
    icc = std::move(*small);
    picture.warnings.push_back(
        {"profile_converted", because + "a small one with the same colours took its place."});
    return;
  }
  picture.warnings.push_back(
      {"profile_converted", because + "the image was converted to sRGB, which needs none."});
  convert_to(OutputColour::kSrgb, picture, executor);
}

}  // namespace

bool ColourPlan::accepts(ByteSpan icc, bool grey) const {
  if (sheds_large_profile && icc.size() > kLargestKeptProfile) return false;
  if (!converts() || (grey && icc.empty())) return true;
  const auto transform = ColourTransform::from(icc, colorants_for(target, grey));
  return transform && transform->from_grey() == grey && transform->changes_nothing();
}

void convert_colour(Picture& picture, const ColourPlan& plan, const Executor& executor) {
  if (plan.converts()) return convert_to(plan.target, picture, executor);
  if (plan.sheds_large_profile) shed_large_profile(picture, executor);
}

}  // namespace tessera::formats
