#include "codec/formats/metadata/exif.h"

#include "codec/formats/metadata/segments.h"

namespace tessera::formats::metadata {

std::optional<Exif> Exif::read(ByteSpan data) {
  const auto tiff = TiffReader::open(data);
  if (!tiff) return std::nullopt;
  Exif exif{*tiff, tiff->first(), {}, {}, {}, {}};
  if (exif.image.fields.empty() && exif.image.damaged) return std::nullopt;
  exif.photo = tiff->child(exif.image, tag::kExifDirectory);
  exif.interop = tiff->child(exif.photo, tag::kInteropDirectory);
  exif.gps = tiff->child(exif.image, tag::kGpsDirectory);
  exif.thumbnail = tiff->after(exif.image);
  return exif;
}

std::optional<Orientation> Exif::orientation() const {
  return orientation_from(tiff.integer(image.find(tag::kOrientation)));
}

ByteSpan Exif::thumbnail_jpeg() const {
  const uint64_t offset = tiff.integer(thumbnail.find(tag::kThumbnailOffset));
  const uint64_t bytes = tiff.integer(thumbnail.find(tag::kThumbnailBytes));
  if (!holds(tiff.data(), offset, bytes)) return {};
  const ByteSpan jpeg = tiff.data().subspan(offset, bytes);
  return starts_as_jpeg(jpeg) ? jpeg : ByteSpan();
}

std::optional<Orientation> orientation_from(uint64_t value) {
  if (value < 1 || value > 8) return std::nullopt;
  return static_cast<Orientation>(value);
}

Bytes exif_stating(Orientation orientation) {
  TiffWriter writer(Endian::kBig);
  return writer.finish(writer.add_directory(
      {{tag::kOrientation, kShortType, 1, {}, static_cast<uint32_t>(orientation)}}));
}

}  // namespace tessera::formats::metadata
