#include "codec/formats/metadata/segments.h"

#include <array>

#include "codec/formats/parsing/integers.h"
#include "codec/jpeg/core/trailers.h"

namespace tessera::formats::metadata {
namespace {

constexpr uint8_t kHuffmanTables = 0xC4;
constexpr uint8_t kSoi = 0xD8;
constexpr uint8_t kEoi = 0xD9;
constexpr size_t kAdobeBytes = 12;

// Not a stuffed zero, a fill byte or a restart marker (T.81 B.1.1.2). Free of branches, so that
// the compiler can vectorise a loop over it.
uint8_t is_marker(const uint8_t* at) {
  return (at[0] == 0xFF) & (at[1] != 0) & (at[1] != 0xFF) & ((at[1] & 0xF8) != 0xD0);
}

// The file's size if no marker follows.
size_t find_marker(ByteSpan file, size_t from) {
  constexpr size_t kStride = 128;
  if (from + 1 < file.size() && is_marker(&file[from])) return from;
  for (; from + kStride < file.size(); from += kStride) {
    const uint8_t* block = &file[from];
    uint8_t found = 0;
    for (size_t i = 0; i < kStride; ++i) found |= is_marker(block + i);
    if (found) break;
  }
  for (; from + 1 < file.size(); ++from) {
    if (is_marker(&file[from])) return from;
  }
  return file.size();
}

}  // namespace

SegmentReader::SegmentReader(ByteSpan file)
    : file_(file.first(file.size() - jpeg::find_samsung_trailer(file).bytes)),
      position_(starts_as_jpeg(file_) ? 2 : file_.size()) {}

std::optional<Segment> SegmentReader::next() { return read(true); }

std::optional<Segment> SegmentReader::next_header() { return read(false); }

std::optional<Segment> SegmentReader::read(bool with_scans) {
  if (ended_) return std::nullopt;
  const size_t start = position_ = find_marker(file_, position_);
  const auto marker = static_cast<uint8_t>(read_integer(file_, start + 1, 1));
  if (marker == kSos && !with_scans) return std::nullopt;
  const size_t length = read_integer(file_, start + 2, 2);
  if (marker == kEoi || marker == kSoi || length < 2 || !holds(file_, start + 2, length)) {
    ended_ = true;
    if (marker != kSoi) position_ = marker == kEoi ? start + 2 : file_.size();
    return std::nullopt;
  }
  position_ = start + 2 + length;
  if (marker == kSos) {
    const size_t scan = position_;
    position_ = find_marker(file_, scan);
    const uint64_t next = read_integer(file_, position_ + 1, 1);
    // With no end marker, that one may belong to a motion photo's video.
    if (next != kEoi && next != kSos && next != kHuffmanTables) {
      const size_t video = scan + jpeg::find_video_start(file_.first(position_).subspan(scan));
      if (video < position_) file_ = file_.first(position_ = video);
    }
  }
  return Segment{marker, file_.subspan(start, position_ - start)};
}

bool starts_as_jpeg(ByteSpan bytes) { return as_text(bytes).starts_with("\xFF\xD8"); }

ByteSpan find_segment(ByteSpan file, const SegmentKind& kind) {
  SegmentReader reader(file);
  while (const auto segment = reader.next_header()) {
    if (segment->is(kind)) return segment->body(kind);
  }
  return {};
}

size_t jfif_end(ByteSpan file) {
  SegmentReader reader(file);
  const auto first = reader.next_header();
  return first && first->is(kJfif) ? reader.position() : 2;
}

ByteSpan first_image(ByteSpan bytes) {
  SegmentReader reader(bytes);
  while (reader.next()) {
  }
  return bytes.first(reader.position());
}

Bytes bare_image(ByteSpan bytes) {
  Bytes out;
  out.reserve(bytes.size() + 4);
  append_integer(out, 2, 0xFF00 | kSoi);
  SegmentReader reader(bytes);
  while (const auto segment = reader.next()) {
    const size_t size = segment->payload().size();
    if (segment->is(kJfif) && size >= kJfifBytes) {
      constexpr std::array<uint8_t, 2> kNoThumbnail{};
      append_segment(out, kJfif, {segment->body(kJfif).first(7), kNoThumbnail});
    } else if (segment->is(kAdobe) && size >= kAdobeBytes) {
      append_segment(out, kAdobe, {segment->body(kAdobe).first(7)});
    } else if (!segment->is_metadata()) {
      append(out, segment->whole);
    }
  }
  append_integer(out, 2, 0xFF00 | kEoi);
  return out;
}

void append_segment(Bytes& out, const SegmentKind& kind, std::initializer_list<ByteSpan> parts) {
  size_t length = 2 + kind.signature.size();
  for (const ByteSpan part : parts) length += part.size();
  append_integer(out, 2, 0xFF00 | kind.marker);
  append_integer(out, 2, length);
  append(out, as_bytes(kind.signature));
  for (const ByteSpan part : parts) append(out, part);
}

}  // namespace tessera::formats::metadata
