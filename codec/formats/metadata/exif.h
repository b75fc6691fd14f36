#pragma once

#include <optional>

#include "codec/formats/metadata/tiff.h"
#include "codec/image/orientation.h"

namespace tessera::formats::metadata {

namespace tag {
inline constexpr uint16_t kWidth = 0x0100;
inline constexpr uint16_t kHeight = 0x0101;
inline constexpr uint16_t kStripOffsets = 0x0111;
inline constexpr uint16_t kOrientation = 0x0112;
inline constexpr uint16_t kStripBytes = 0x0117;
inline constexpr uint16_t kResolutionAcross = 0x011A;
inline constexpr uint16_t kResolutionDown = 0x011B;
inline constexpr uint16_t kResolutionUnit = 0x0128;
inline constexpr uint16_t kThumbnailOffset = 0x0201;
inline constexpr uint16_t kThumbnailBytes = 0x0202;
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

  std::optional<Orientation> orientation() const;

  // Empty if there is none, or if it isn't a JPEG.
  ByteSpan thumbnail_jpeg() const;
};

// Absent unless `value` is one of EXIF's eight.
std::optional<Orientation> orientation_from(uint64_t value);

Bytes exif_stating(Orientation orientation);

}  // namespace tessera::formats::metadata
