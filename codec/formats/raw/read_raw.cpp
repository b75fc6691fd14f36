#include <algorithm>

#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/exif_rebuild.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/raw/contents.h"
#include "codec/formats/reading/embedded.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

using metadata::Exif;
using metadata::TiffField;
namespace tag = metadata::tag;

struct RawFile {
  explicit RawFile(ByteSpan file) : kind(raw::kind_of(file)), contents(raw::find_contents(file)) {
    if (!contents.preview) {
      throw unsupported_format("The upload is " + kind +
                               " with no usable preview in it, and Tessera doesn't develop a "
                               "sensor's data. Export a JPEG or a TIFF from a raw converter.");
    }
    preview = std::move(*contents.preview);
  }

  std::string kind;
  raw::Contents contents;
  raw::Preview preview;
};

// Its maker note holds offsets into the raw file, and most other tags are about the sensor.
Bytes descriptive_exif(Exif exif, Warnings& warnings) {
  constexpr uint16_t kFilterPattern = 0xA302;
  metadata::keep_descriptive_tags(exif);
  std::erase_if(exif.image.fields, [](const TiffField& field) {
    // Panasonic gives these two numbers other meanings.
    const bool resolution =
        field.tag == tag::kResolutionAcross || field.tag == tag::kResolutionDown;
    return resolution && field.type != metadata::kRationalType;
  });
  std::erase_if(exif.photo.fields, [](const TiffField& field) {
    return field.tag == tag::kMakerNote || field.tag == kFilterPattern;
  });
  return metadata::rebuild_exif(std::move(exif), {}, warnings);
}

// What the raw file says outranks what its preview does.
void describe_as_raw(const raw::Contents& contents, Metadata& found, Warnings& warnings) {
  const auto& exif = contents.exif;
  if (exif && (exif->image.find(tag::kMake) || exif->image.find(tag::kModel) ||
               !exif->photo.fields.empty() || found.exif.empty())) {
    found.exif = descriptive_exif(*exif, warnings);
  }
  metadata::supply_implied_profile(found);
  // A gain map is announced in the preview's own packet.
  if (!contents.xmp.empty() && found.gain_map.empty()) found.xmp = xmp_within(contents.xmp);
  if (!contents.iptc.empty()) found.iptc.assign(contents.iptc.begin(), contents.iptc.end());
}

PhotoInfo describe(const RawFile& raw, const ImageLimits& limits) {
  const raw::Preview& preview = raw.preview;
  PhotoInfo info = {.size = checked_size(preview.size.width, preview.size.height, limits)};
  if (!preview.jpeg.empty()) info = probe_jpeg(preview.jpeg, limits);
  const auto& exif = raw.contents.exif;
  if (exif) info.orientation = exif->orientation().value_or(info.orientation);
  info.decoder_bytes += raw.contents.xmp.size() + raw.contents.iptc.size();
  return info;
}

Picture copy_strips(const raw::Preview& preview) {
  Image image(preview.size, 3);
  uint8_t* out = image.row(0);
  for (const ByteSpan strip : preview.strips) out = std::copy(strip.begin(), strip.end(), out);
  Picture picture;
  picture.pixels = Pixels(std::move(image));
  return picture;
}

}  // namespace

PhotoInfo probe_raw(ByteSpan file, const ImageLimits& limits) {
  return describe(RawFile(file), limits);
}

Metadata metadata_of_raw(ByteSpan file, const ImageLimits& limits) {
  const RawFile raw(file);
  Metadata found = metadata_of_jpeg(raw.preview.jpeg, limits);
  Warnings unheard;
  describe_as_raw(raw.contents, found, unheard);
  return found;
}

Picture decode_raw(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const RawFile raw(file);
  const PhotoInfo info = describe(raw, settings.limits);
  Picture picture = raw.preview.jpeg.empty() ? copy_strips(raw.preview)
                                             : decode_jpeg(raw.preview.jpeg, settings, executor);
  picture.info = info;
  describe_as_raw(raw.contents, picture.metadata, picture.warnings);
  const Size size = oriented_size(info.size, info.orientation);
  picture.warnings.push_back(
      {"raw_preview", "The upload is " + raw.kind + ". The result is made from the largest " +
                          "preview in it, of " + std::to_string(size.width) + "x" +
                          std::to_string(size.height) +
                          " pixels, without the sensor's data or the maker's notes on it."});
  return picture;
}

}  // namespace tessera::formats
