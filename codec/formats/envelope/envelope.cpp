#include "codec/formats/envelope/envelope.h"

#include <algorithm>
#include <array>

#include "codec/formats/envelope/carrying.h"
#include "codec/formats/envelope/companion.h"
#include "codec/formats/envelope/exif_edit.h"
#include "codec/formats/envelope/ultra_hdr.h"
#include "codec/formats/metadata/credits.h"
#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/inventory.h"
#include "codec/formats/metadata/iptc.h"
#include "codec/formats/metadata/mpf.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/trailer.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp_segments.h"
#include "codec/formats/raw/contents.h"

namespace tessera::formats {
namespace {

using namespace metadata;

constexpr size_t kPlainJfifSegmentBytes = 4 + kJfifBytes;

// Keeps the print resolution, and the mark with which Apple announces further images.
Bytes carry_jfif(ByteSpan payload, bool swap_axes, bool has_gain_map) {
  constexpr std::string_view kAppleMark = "AMPF";
  const ByteSpan across = payload.subspan(swap_axes ? 10 : 8, 2);
  const ByteSpan down = payload.subspan(swap_axes ? 8 : 10, 2);
  const bool marked = has_gain_map && as_text(payload.subspan(kJfifBytes)) == kAppleMark;
  const std::array<uint8_t, 3> version_and_unit = {1, 1, payload[7]};
  constexpr std::array<uint8_t, 2> kNoThumbnail{};
  Bytes segment;
  append_segment(
      segment, kJfif,
      {version_and_unit, across, down, kNoThumbnail, as_bytes(marked ? kAppleMark : "")});
  return segment;
}

void append_iptc(Bytes& out, ByteSpan iptc) {
  if (iptc.empty()) return;
  const Bytes resources = photoshop_resources_holding(iptc);
  for (ByteSpan rest = resources; !rest.empty();) {
    const ByteSpan piece = rest.first(std::min(rest.size(), kPhotoshop.capacity()));
    append_segment(out, kPhotoshop, {piece});
    rest = rest.subspan(piece.size());
  }
}

ByteSpan jpeg_within(ByteSpan upload, Format format) {
  if (format != Format::kRaw) return upload;
  const auto preview = raw::find_contents(upload).preview;
  return preview ? preview->jpeg : ByteSpan();
}

size_t mpf_bytes(const Bytes& gain_map) {
  return gain_map.empty() ? 0 : mpf_segment(0, 0, 0).size();
}

}  // namespace

Envelope::Envelope(const Metadata& metadata, const EnvelopeSettings& settings,
                   const Executor& executor) {
  if (keeps_descriptions(settings.policy)) {
    add_descriptions(metadata, settings, executor);
  } else if (settings.policy == MetadataPolicy::kCopyright) {
    add_descriptions(credits_of(metadata, warnings_), settings, executor);
  }
  const bool has_exif = segments_.size() > 4 && Segment{segments_[1], segments_}.is(kExif);
  const bool needs_exif = !has_exif && settings.geometry.remaining != Orientation::kUpright;
  if (needs_exif) {
    Bytes exif;
    append_segment(exif, kExif, {exif_stating(settings.geometry.remaining)});
    segments_.insert(segments_.begin(), exif.begin(), exif.end());
  }
  // EXIF and JFIF each claim the first place, and a camera's file has only the one.
  if ((has_exif || needs_exif) && metadata.jfif.empty()) jfif_.emplace();
  add_profile(metadata.icc);
}

void Envelope::add_descriptions(const Metadata& metadata, const EnvelopeSettings& settings,
                                const Executor& executor) {
  const Geometry& geometry = settings.geometry;
  const Changes changes = changes_for(metadata, settings.policy, geometry);
  Inventory inventory(metadata);
  const bool new_map = metadata.decoded_gain_map != nullptr;
  if (new_map) {
    gain_map_ = ultra_hdr_image(*metadata.decoded_gain_map, executor);
  } else {
    gain_map_ =
        carry_gain_map(metadata.gain_map, changes, settings.repack_gain_map, executor, warnings_);
  }
  inventory.strike_off(Part::kGainMap);
  take_video(metadata, settings);
  inventory.strike_off(Part::kVideo);

  if (!metadata.jfif.empty()) {
    jfif_ = carry_jfif(metadata.jfif, swaps_axes(geometry.applied), !gain_map_.empty());
    inventory.strike_off(Part::kResolution);
  }
  const Bytes exif = carry_exif(metadata.exif, changes, executor, warnings_);
  if (!exif.empty()) append_segment(segments_, kExif, {exif});
  inventory.strike_off(Part::kExifBlock);
  append_xmp_segments(segments_, metadata, changes,
                      {gain_map_.size(), video_preamble_.size(), video_.size(), new_map},
                      warnings_);
  inventory.strike_off(Part::kXmpPacket);
  if (new_map) append(segments_, ultra_hdr_announcement());
  if (!gain_map_.empty()) append(segments_, metadata.gain_map_segments);
  if (changes.remove_location) {
    append_iptc(segments_, iptc_without_location(metadata.iptc, warnings_));
    if (!metadata.comments.empty()) warnings_.push_back(may_hold_location("A JPEG comment"));
  } else {
    append_iptc(segments_, metadata.iptc);
    append(segments_, metadata.comments);
  }
  inventory.strike_off(Part::kIptc);
  inventory.strike_off(Part::kComments);
  warn_left_out(inventory.remaining(), warnings_);
}

void Envelope::take_video(const Metadata& metadata, const EnvelopeSettings& settings) {
  if (metadata.video.empty()) return;
  if (settings.policy == MetadataPolicy::kNoLocation) {
    warnings_.push_back({"video_dropped",
                         "The motion photo's video holds a position too, so "
                         "`MetadataPolicy::kNoLocation` left it out."});
  } else if (settings.geometry.resized()) {
    warnings_.push_back(
        {"video_dropped", "The motion photo's video isn't kept in a resized result."});
  } else if (changes_for(metadata, settings.policy, settings.geometry).displayed_turn() !=
             Orientation::kUpright) {
    warnings_.push_back(
        {"video_dropped", "The motion photo's video can't be turned to match the result."});
  } else {
    video_preamble_ = metadata.video_preamble;
    video_ = metadata.video;
  }
}

// In numbered pieces (ICC.1, annex B.4).
void Envelope::add_profile(ByteSpan icc) {
  const size_t piece = kIcc.capacity() - 2;
  const size_t count = (icc.size() + piece - 1) / piece;
  if (count > UINT8_MAX) {
    return warnings_.push_back(
        {"profile_dropped", "The colour profile is over the 16 MB that a JPEG can hold."});
  }
  for (size_t i = 0; i < count; ++i) {
    const std::array<uint8_t, 2> place = {static_cast<uint8_t>(i + 1), static_cast<uint8_t>(count)};
    const ByteSpan rest = icc.subspan(i * piece);
    append_segment(segments_, kIcc, {place, rest.first(std::min(piece, rest.size()))});
  }
}

size_t Envelope::added_bytes() const {
  return (jfif_ ? jfif_->size() : kPlainJfifSegmentBytes) + segments_.size() +
         mpf_bytes(gain_map_) + gain_map_.size() + video_bytes() - kPlainJfifSegmentBytes;
}

Bytes Envelope::wrap(Bytes stream) const {
  if (!jfif_ && added_bytes() == 0) return stream;
  const size_t head = jfif_end(stream);
  const ByteSpan rest = ByteSpan(stream).subspan(head);
  Bytes file;
  file.reserve(stream.size() + added_bytes() + kPlainJfifSegmentBytes);
  // A stream without JFIF may be one whose colours JFIF would misstate.
  const bool replaces_jfif = jfif_ && head > 2;
  append(file, ByteSpan(stream).first(replaces_jfif ? 2 : head));
  if (replaces_jfif) append(file, *jfif_);
  append(file, segments_);
  if (!gain_map_.empty()) {
    const size_t image_bytes = file.size() + mpf_bytes(gain_map_) + rest.size();
    append(file, mpf_segment(file.size(), image_bytes, gain_map_.size()));
  }
  for (const ByteSpan part : {rest, ByteSpan(gain_map_), video_preamble_, video_}) {
    append(file, part);
  }
  if (!video_.empty()) restate_video_offset(file, file.size() - video_.size());
  return file;
}

EnvelopeMemory envelope_memory(ByteSpan upload, const PhotoInfo& info,
                               const EnvelopeSettings& settings, size_t threads) {
  constexpr size_t kSmallThings = 2 << 20;  // a thumbnail's pixels, and the tree of a 64 KB packet
  constexpr size_t kTextCopies = 4;         // expat's buffer and pool, the tree, the rewritten text
  // Other formats' headers don't tell, so this allows far more than cameras and editors write.
  size_t described = std::min<size_t>(upload.size(), 1 << 20);
  UltraHdrMemory map;
  if (info.format == Format::kJpeg) {
    SegmentReader reader(upload);
    while (reader.next_header()) {
    }
    described = reader.position();
  }
  if (info.gain_map && keeps_descriptions(settings.policy)) {
    if (info.format == Format::kJpeg || info.format == Format::kRaw) {
      const ByteSpan gain_map = find_gain_map(jpeg_within(upload, info.format));
      map = {2 * gain_map.size(), gain_map_memory(gain_map, settings.geometry, threads)};
    } else {
      map = ultra_hdr_memory(info, settings.geometry, threads);
    }
  }
  const size_t held = described + map.image;
  const size_t new_bytes = info.format == Format::kJpeg ? 0 : map.image;
  const bool may_hold_video = info.format == Format::kJpeg || info.format == Format::kRaw ||
                              info.format == Format::kHeif || info.format == Format::kAvif;
  const bool may_keep_video =
      may_hold_video && settings.policy == MetadataPolicy::kKeep && !settings.geometry.resized();
  return {described + held, kSmallThings + std::max(map.working, kTextCopies * described),
          may_keep_video ? std::max(held, upload.size() + new_bytes) : held};
}

}  // namespace tessera::formats
