#include "codec/formats/metadata/exif.h"

#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/text.h"

namespace tessera::formats::metadata {

std::optional<Exif> Exif::read(ByteSpan data) {
  const auto tiff = TiffReader::open(data);
  return tiff ? read(*tiff) : std::nullopt;
}

std::optional<Exif> Exif::read(const TiffReader& tiff) {
  Exif exif{tiff, tiff.first(), {}, {}, {}, {}};
  if (exif.image.fields.empty() && exif.image.damaged) return std::nullopt;
  exif.photo = tiff.child(exif.image, tag::kExifDirectory);
  exif.interop = tiff.child(exif.photo, tag::kInteropDirectory);
  exif.gps = tiff.child(exif.image, tag::kGpsDirectory);
  exif.thumbnail = tiff.after(exif.image);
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

bool leads_to_directories(const TiffField& field) {
  constexpr uint16_t kDirectoryType = 13;
  constexpr uint16_t kBigDirectoryType = 18;
  return field.type == kDirectoryType || field.type == kBigDirectoryType ||
         field.tag == tag::kExifDirectory || field.tag == tag::kGpsDirectory ||
         field.tag == tag::kInteropDirectory || field.tag == tag::kSubDirectories;
}

bool is_windows_text(uint16_t tag) { return tag >= 0x9C9B && tag <= 0x9C9F; }

std::string text_of(const TiffField* field) {
  if (field == nullptr) return {};
  if (is_windows_text(field->tag)) return from_utf16(field->value, Endian::kLittle);
  const std::string_view text = as_text(field->value);
  // What follows the end of a string can be anything, but a copyright is two strings.
  const bool one_string = field->type == kAsciiType && field->tag != tag::kCopyright;
  return clean_text(one_string ? text.substr(0, text.find('\0')) : text);
}

bool is_apple_note(const TiffField& field) {
  return field.tag == tag::kMakerNote && as_text(field.value).starts_with("Apple iOS");
}

}  // namespace tessera::formats::metadata
