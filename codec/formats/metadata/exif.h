#pragma once

#include <optional>
#include <string>

#include "codec/formats/metadata/tiff.h"
#include "codec/image/orientation.h"

namespace tessera::formats::metadata {

namespace tag {
inline constexpr uint16_t kWidth = 0x0100;
inline constexpr uint16_t kHeight = 0x0101;
inline constexpr uint16_t kMake = 0x010F;
inline constexpr uint16_t kModel = 0x0110;
inline constexpr uint16_t kStripOffsets = 0x0111;
inline constexpr uint16_t kOrientation = 0x0112;
inline constexpr uint16_t kStripBytes = 0x0117;
inline constexpr uint16_t kResolutionAcross = 0x011A;
inline constexpr uint16_t kResolutionDown = 0x011B;
inline constexpr uint16_t kResolutionUnit = 0x0128;
inline constexpr uint16_t kSoftware = 0x0131;
inline constexpr uint16_t kModified = 0x0132;
inline constexpr uint16_t kArtist = 0x013B;
inline constexpr uint16_t kSubDirectories = 0x014A;
inline constexpr uint16_t kThumbnailOffset = 0x0201;
inline constexpr uint16_t kThumbnailBytes = 0x0202;
inline constexpr uint16_t kXmp = 0x02BC;
inline constexpr uint16_t kCopyright = 0x8298;
inline constexpr uint16_t kIptc = 0x83BB;
inline constexpr uint16_t kPhotoshop = 0x8649;
inline constexpr uint16_t kExifDirectory = 0x8769;
inline constexpr uint16_t kGpsDirectory = 0x8825;
inline constexpr uint16_t kSubjectArea = 0x9214;
inline constexpr uint16_t kMakerNote = 0x927C;
inline constexpr uint16_t kPixelWidth = 0xA002;
inline constexpr uint16_t kPixelHeight = 0xA003;
inline constexpr uint16_t kInteropDirectory = 0xA005;
inline constexpr uint16_t kSubjectLocation = 0xA214;
}  // namespace tag

// The five directories of EXIF, pointing into the bytes that they were read from.
struct Exif {
  TiffReader tiff;
  TiffDirectory image;
  TiffDirectory photo;
  TiffDirectory interop;
  TiffDirectory gps;
  TiffDirectory thumbnail;

  // Absent if not even the first directory can be read.
  static std::optional<Exif> read(ByteSpan data);
  static std::optional<Exif> read(const TiffReader& tiff);

  std::optional<Orientation> orientation() const;

  // Empty if there is none, or if it isn't a JPEG.
  ByteSpan thumbnail_jpeg() const;
};

// Absent unless `value` is one of EXIF's eight.
std::optional<Orientation> orientation_from(uint64_t value);

Bytes exif_stating(Orientation orientation);

// Whether its values are the offsets of further directories.
bool leads_to_directories(const TiffField& field);

// Windows's title, comment, author, keywords and subject, which are UTF-16 in any byte order of
// EXIF.
bool is_windows_text(uint16_t tag);

// As UTF-8, and empty if the field is null.
std::string text_of(const TiffField* field);

// Apple's maker note counts offsets from its own start. Most others count from the start of the
// EXIF.
bool is_apple_note(const TiffField& field);

}  // namespace tessera::formats::metadata
