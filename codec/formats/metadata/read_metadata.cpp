#include "codec/formats/metadata/read_metadata.h"

#include <algorithm>
#include <array>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/iptc.h"
#include "codec/formats/metadata/notes.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/tiff_descriptions.h"
#include "codec/formats/metadata/trailer.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp.h"
#include "codec/image/moves.h"

namespace tessera::formats {
namespace {

using namespace metadata;

// Of one kind. More than a profile of 16 MB or XMP of 128 MB needs.
constexpr size_t kMaxPieces = 4096;

// What a JPEG spreads over several segments, in the file's order.
struct Pieces {
  std::vector<ByteSpan> icc;
  std::vector<ByteSpan> extended_xmp;
  Bytes photoshop;
};

void add_piece(std::vector<ByteSpan>& pieces, ByteSpan piece, size_t header_bytes) {
  if (piece.size() >= header_bytes && pieces.size() < kMaxPieces) pieces.push_back(piece);
}

// Each piece starts with its number, from 1, and the count (ICC.1, annex B.4).
Bytes join_icc(std::vector<ByteSpan> pieces, Warnings& warnings) {
  if (pieces.empty()) return {};
  const auto number = [](ByteSpan piece) { return piece[0]; };
  std::ranges::stable_sort(pieces, {}, number);
  Bytes profile;
  for (size_t i = 0; i < pieces.size(); ++i) {
    const bool repeat = i > 0 && std::ranges::equal(pieces[i], pieces[i - 1]);
    if (!repeat) append(profile, pieces[i].subspan(2));
  }
  constexpr size_t kHeaderBytes = 128;
  if (profile.size() >= kHeaderBytes && read_integer(profile, 0, 4) <= profile.size()) {
    return profile;
  }
  warnings.push_back({"profile_dropped", "The colour profile is incomplete and was left out."});
  return {};
}

// Each piece starts with the digest that the main packet names, the full size and its own offset
// (XMP, part 3, 1.1.3.1).
constexpr size_t kDigestBytes = 32;
constexpr size_t kExtensionHeaderBytes = kDigestBytes + 8;

std::string join_extended_xmp(std::vector<ByteSpan> pieces, XmlElement* xmp, Warnings& warnings) {
  if (pieces.empty()) return {};
  const std::string* named = xmp ? find_property(*xmp, ns::kNote, "HasExtendedXMP") : nullptr;
  const std::string_view digest = named ? *named : as_text(pieces[0].first(kDigestBytes));
  std::erase_if(pieces,
                [&](ByteSpan piece) { return as_text(piece.first(kDigestBytes)) != digest; });
  const auto offset = [](ByteSpan piece) { return read_integer(piece, kDigestBytes + 4, 4); };
  std::ranges::stable_sort(pieces, {}, offset);
  std::string text;
  for (const ByteSpan piece : pieces) {
    if (offset(piece) == text.size()) text += as_text(piece.subspan(kExtensionHeaderBytes));
  }
  if (!pieces.empty() && text.size() == read_integer(pieces[0], kDigestBytes, 4)) return text;
  warnings.push_back(metadata_damaged("The extended XMP"));
  return {};
}

void note_uncarried(const Segment& segment, Metadata& metadata) {
  std::string name = "an APP" + std::to_string(segment.marker - kApp0) + " segment";
  if (segment.marker == kComment) name = "a comment between scans";
  if (segment.is(kExif)) name = "a second EXIF segment";
  if (segment.is(kXmp)) name = "a second XMP packet";
  leave_out(std::move(name), metadata);
}

void take_segment(const Segment& segment, Pieces& pieces, Metadata& metadata) {
  if (segment.is(kExif) && (metadata.exif.empty() || !TiffReader::open(segment.body(kExif)))) {
    append(metadata.exif, segment.body(kExif));  // some cameras run on into further segments
  } else if (segment.is(kXmp) && metadata.xmp.empty()) {
    metadata.xmp = as_text(segment.body(kXmp));
  } else if (segment.is(kExtendedXmp)) {
    add_piece(pieces.extended_xmp, segment.body(kExtendedXmp), kExtensionHeaderBytes);
  } else if (segment.is(kIcc)) {
    add_piece(pieces.icc, segment.body(kIcc), 2);
  } else if (segment.is(kPhotoshop)) {
    append(pieces.photoshop, segment.body(kPhotoshop));
  } else if (segment.is(kIsoGainMap) || segment.is(kAppleGainCurve)) {
    append(metadata.gain_map_segments, segment.whole);
  } else if (segment.marker == kComment) {
    append(metadata.comments, segment.whole);
  } else if (segment.is(kJfif)) {
    const ByteSpan payload = segment.payload();
    if (payload.size() >= kJfifBytes) metadata.jfif.assign(payload.begin(), payload.end());
    if (read_integer(payload, kJfifBytes - 2, 2) != 0 && payload.size() > kJfifBytes + 4)
      leave_out("a JFIF thumbnail", metadata);
  } else if (!segment.is(kMpf) && !segment.is(kAdobe)) {
    note_uncarried(segment, metadata);
  }
}

Orientation stated_orientation(ByteSpan exif_bytes, std::string_view xmp_text) {
  if (const auto exif = Exif::read(exif_bytes); exif && exif->orientation()) {
    return *exif->orientation();
  }
  if (xmp_text.find("Orientation") == std::string_view::npos) return Orientation::kUpright;
  auto xmp = parse_xml(xmp_text);
  const double value = xmp ? find_number(*xmp, ns::kTiff, "Orientation").value_or(0) : 0;
  return orientation_from(static_cast<uint64_t>(std::clamp(value, 0.0, 9.0)))
      .value_or(Orientation::kUpright);
}

}  // namespace

Metadata read_jpeg_metadata(ByteSpan file, Warnings& warnings) {
  Metadata result;
  Pieces pieces;
  SegmentReader reader(file);
  while (const auto segment = reader.next_header()) {
    if (segment->is_metadata()) take_segment(*segment, pieces, result);
  }
  // Viewers don't look for EXIF or a profile after the first scan.
  while (const auto segment = reader.next()) {
    if (segment->is_metadata()) note_uncarried(*segment, result);
  }
  auto parsed = parse_xml(result.xmp);
  XmlElement* xmp = parsed ? &*parsed : nullptr;
  result.icc = join_icc(std::move(pieces.icc), warnings);
  result.extended_xmp = join_extended_xmp(std::move(pieces.extended_xmp), xmp, warnings);
  read_photoshop_resources(pieces.photoshop, result);
  read_trailer(file, reader.position(), xmp, result);
  return result;
}

Orientation read_jpeg_orientation(ByteSpan file) {
  return stated_orientation(find_segment(file, kExif), as_text(find_segment(file, kXmp)));
}

Orientation orientation_of(const Metadata& metadata) {
  return stated_orientation(metadata.exif, metadata.xmp);
}

Orientation turn_to_stored(const Metadata& metadata) {
  if (!metadata.container_orientation) return Orientation::kUpright;
  return combined(orientation_of(metadata), inverse(*metadata.container_orientation));
}

Bytes exif_from_tiff(ByteSpan file, Warnings& warnings) {
  Metadata found;
  read_tiff_descriptions(file, found);
  warn_left_out(found.uncarried, warnings);
  return std::move(found.exif);
}

}  // namespace tessera::formats
