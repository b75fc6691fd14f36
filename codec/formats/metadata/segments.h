#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "codec/base/bytes.h"

namespace tessera::formats::metadata {

inline constexpr uint8_t kSos = 0xDA;
inline constexpr uint8_t kApp0 = 0xE0;
inline constexpr uint8_t kComment = 0xFE;
inline constexpr size_t kMaxPayload = 65533;

// An application segment is known by its marker and the text that its payload starts with.
struct SegmentKind {
  uint8_t marker;
  std::string_view signature;

  constexpr size_t capacity() const { return kMaxPayload - signature.size(); }
};

inline constexpr SegmentKind kJfif{0xE0, {"JFIF\0", 5}};
inline constexpr SegmentKind kExif{0xE1, {"Exif\0\0", 6}};
inline constexpr SegmentKind kXmp{0xE1, {"http://ns.adobe.com/xap/1.0/\0", 29}};
inline constexpr SegmentKind kExtendedXmp{0xE1, {"http://ns.adobe.com/xmp/extension/\0", 35}};
inline constexpr SegmentKind kIcc{0xE2, {"ICC_PROFILE\0", 12}};
inline constexpr SegmentKind kMpf{0xE2, {"MPF\0", 4}};
inline constexpr SegmentKind kIsoGainMap{0xE2, {"urn:iso:std:iso:ts:21496:-1\0", 28}};
inline constexpr SegmentKind kAppleGainCurve{0xEA, {"AROT\0", 5}};
inline constexpr SegmentKind kPhotoshop{0xED, {"Photoshop 3.0\0", 14}};
inline constexpr SegmentKind kAdobe{0xEE, "Adobe"};

// A JFIF payload up to its thumbnail.
inline constexpr size_t kJfifBytes = 14;

struct Segment {
  uint8_t marker = 0;
  ByteSpan whole;  // from the marker on; a scan header's includes the scan

  ByteSpan payload() const { return whole.subspan(4); }
  ByteSpan body(const SegmentKind& kind) const { return payload().subspan(kind.signature.size()); }
  bool is(const SegmentKind& kind) const {
    return marker == kind.marker && as_text(payload()).starts_with(kind.signature);
  }
  bool is_metadata() const { return (marker & 0xF0) == kApp0 || marker == kComment; }
};

// Walks a JPEG's segments, passing over stray bytes between them as decoders do.
class SegmentReader {
 public:
  explicit SegmentReader(ByteSpan file);

  // Absent at the end-of-image marker, or where the file gives out.
  std::optional<Segment> next();

  // Absent at the first scan too, which it doesn't read.
  std::optional<Segment> next_header();

  size_t position() const { return position_; }

 private:
  std::optional<Segment> read(bool with_scans);

  ByteSpan file_;
  size_t position_;
  bool ended_ = false;
};

bool starts_as_jpeg(ByteSpan bytes);

// What follows the signature in the first such segment of the headers; empty if there is none.
ByteSpan find_segment(ByteSpan file, const SegmentKind& kind);

// The offset just past the start-of-image marker and a JFIF segment that follows it.
size_t jfif_end(ByteSpan file);

// The image that `bytes` starts with, through its end-of-image marker.
ByteSpan first_image(ByteSpan bytes);

// That image with only what a decoder needs: its tables, scans, and JFIF and Adobe segments.
Bytes bare_image(ByteSpan bytes);

// The parts must fit in kind.capacity().
void append_segment(Bytes& out, const SegmentKind& kind, std::initializer_list<ByteSpan> parts);

}  // namespace tessera::formats::metadata
