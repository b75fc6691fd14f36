#include "codec/formats/envelope/exif_edit.h"

#include <algorithm>

#include "codec/formats/decoder.h"
#include "codec/formats/envelope/companion.h"
#include "codec/formats/metadata/exif_extent.h"
#include "codec/formats/metadata/exif_geometry.h"
#include "codec/formats/metadata/exif_rebuild.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::formats::metadata {
namespace {

// `exif` was read from `bytes`.
class ThumbnailPatcher {
 public:
  ThumbnailPatcher(Bytes& bytes, const Exif& exif) : bytes_(bytes), exif_(exif) {}

  void state_thumbnail_size(Size size) {
    set(exif_.thumbnail, tag::kWidth, size.width);
    set(exif_.thumbnail, tag::kHeight, size.height);
  }

  // With an empty `jpeg`, removes it. Invalidates the Exif.
  void replace_thumbnail(ByteSpan jpeg) {
    const ByteSpan old = exif_.thumbnail_jpeg();
    wipe_thumbnail(tag::kThumbnailOffset, tag::kThumbnailBytes);
    wipe_thumbnail(tag::kStripOffsets, tag::kStripBytes);
    const size_t end = used_bytes(exif_);
    if (jpeg.empty()) {
      write_integer(bytes_, exif_.image.link, 4, 0);
      return bytes_.resize(end);
    }
    const size_t start =
        jpeg.size() <= old.size() ? std::min<size_t>(old.data() - bytes_.data(), end) : end;
    set(exif_.thumbnail, tag::kThumbnailOffset, start);
    set(exif_.thumbnail, tag::kThumbnailBytes, jpeg.size());
    bytes_.resize(std::max(end, start + jpeg.size()));
    std::ranges::copy(jpeg, &bytes_[start]);
  }

  // Phones pad EXIF with kilobytes of zeros. Invalidates the Exif.
  void trim() {
    const ByteSpan thumbnail = exif_.thumbnail_jpeg();
    if (has_thumbnail() && thumbnail.empty()) return;
    const size_t thumbnail_end =
        thumbnail.empty() ? 0 : thumbnail.data() + thumbnail.size() - bytes_.data();
    bytes_.resize(std::max(used_bytes(exif_), thumbnail_end));
  }

  bool has_thumbnail() const {
    return exif_.tiff.integer(exif_.thumbnail.find(tag::kThumbnailBytes)) > 0 ||
           exif_.tiff.integer(exif_.thumbnail.find(tag::kStripBytes)) > 0;
  }

 private:
  void set(const TiffDirectory& directory, uint16_t tag, uint64_t value) {
    set_field(bytes_, exif_.tiff, directory, tag, value);
  }

  void wipe_thumbnail(uint16_t offsets_tag, uint16_t sizes_tag) {
    const TiffField* offsets = exif_.thumbnail.find(offsets_tag);
    size_t allowance = bytes_.size();  // strips that overlap mustn't multiply the work
    for (size_t i = 0; offsets != nullptr && i < offsets->count; ++i) {
      const uint64_t offset = exif_.tiff.integer(offsets, i);
      if (offset < 8 || offset >= bytes_.size()) continue;
      const size_t size = std::min({exif_.tiff.integer(exif_.thumbnail.find(sizes_tag), i),
                                    bytes_.size() - offset, allowance});
      std::fill_n(&bytes_[offset], size, 0);
      allowance -= size;
    }
  }

  Bytes& bytes_;
  const Exif& exif_;
};

// Absent if the thumbnail stays as it is, and empty if it goes.
std::optional<Bytes> new_thumbnail(const Exif& exif, ThumbnailPatcher& patcher,
                                   const Changes& changes, const Executor& executor,
                                   Warnings& warnings) {
  const ByteSpan old = exif.thumbnail_jpeg();
  if (old.empty()) {
    const bool stale = changes.area_map().moves_areas() || changes.remove_location;
    if (!patcher.has_thumbnail() || !stale) return std::nullopt;
    warnings.push_back(thumbnail_dropped("it isn't a JPEG"));
    return Bytes();
  }
  Bytes thumbnail = carry_thumbnail(old, changes, executor, warnings);
  if (std::ranges::equal(thumbnail, old)) return std::nullopt;
  if (!thumbnail.empty() && changes.area_map().moves_areas()) {
    patcher.state_thumbnail_size(upload_decoder().probe(thumbnail, {}).size);
  }
  return thumbnail;
}

Bytes rebuilt(Exif exif, ByteSpan thumbnail, size_t capacity, Warnings& warnings) {
  warn_left_out(fit_exif(exif, SIZE_MAX), warnings);  // what no amount of room would save
  return rebuild_exif(std::move(exif), thumbnail, capacity, warnings);
}

}  // namespace

Bytes carry_exif(Bytes exif, const Changes& changes, const Executor& executor, Warnings& warnings) {
  return carry_exif(std::move(exif), changes, kExif.capacity(), executor, warnings);
}

Bytes carry_exif(Bytes exif, const Changes& changes, size_t capacity, const Executor& executor,
                 Warnings& warnings) {
  if (exif.empty()) return {};
  state_geometry(exif, changes);
  auto parsed = Exif::read(exif);
  if (!parsed) {
    warnings.push_back(metadata_damaged("The EXIF"));
    return {};
  }
  ThumbnailPatcher patcher(exif, *parsed);
  const auto thumbnail = new_thumbnail(*parsed, patcher, changes, executor, warnings);
  if (changes.remove_location) {
    remove_location(*parsed, warnings);
    return rebuilt(*parsed, thumbnail ? *thumbnail : parsed->thumbnail_jpeg(), capacity, warnings);
  }
  if (thumbnail) {
    patcher.replace_thumbnail(*thumbnail);
  } else {
    patcher.trim();
  }
  if (exif.size() <= capacity) return exif;
  parsed = Exif::read(exif);
  return parsed ? rebuilt(*parsed, parsed->thumbnail_jpeg(), capacity, warnings) : Bytes();
}

}  // namespace tessera::formats::metadata
