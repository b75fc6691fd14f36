#include "codec/formats/envelope/exif_edit.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "codec/formats/decoder.h"
#include "codec/formats/envelope/companion.h"
#include "codec/formats/metadata/exif_rebuild.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::formats::metadata {
namespace {

// `exif` was read from `bytes`.
class ExifPatcher {
 public:
  ExifPatcher(Bytes& bytes, const Exif& exif) : bytes_(bytes), exif_(exif) {}

  void state_geometry(const Changes& changes) {
    const Size size = changes.geometry.plan.size;
    const auto orientation = static_cast<uint64_t>(changes.geometry.remaining);
    set(exif_.image, tag::kWidth, size.width);
    set(exif_.image, tag::kHeight, size.height);
    set(exif_.photo, tag::kPixelWidth, size.width);
    set(exif_.photo, tag::kPixelHeight, size.height);
    set(exif_.image, tag::kOrientation, orientation);
    set(exif_.thumbnail, tag::kOrientation, orientation);
    if (changes.area_map().moves_areas() || changes.geometry.resized()) {
      move_subject(exif_.photo.find(tag::kSubjectArea), changes);
      move_subject(exif_.photo.find(tag::kSubjectLocation), changes);
    }
  }

  void state_thumbnail_size(Size size) {
    set(exif_.thumbnail, tag::kWidth, size.width);
    set(exif_.thumbnail, tag::kHeight, size.height);
  }

  // With an empty `jpeg`, removes it. Invalidates the Exif.
  void replace_thumbnail(ByteSpan jpeg) {
    const ByteSpan old = exif_.thumbnail_jpeg();
    wipe_thumbnail(tag::kThumbnailOffset, tag::kThumbnailBytes);
    wipe_thumbnail(tag::kStripOffsets, tag::kStripBytes);
    const size_t end = used_bytes();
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
    bytes_.resize(std::max(used_bytes(), thumbnail_end));
  }

  bool has_thumbnail() const {
    return exif_.tiff.integer(exif_.thumbnail.find(tag::kThumbnailBytes)) > 0 ||
           exif_.tiff.integer(exif_.thumbnail.find(tag::kStripBytes)) > 0;
  }

 private:
  void set_element(const TiffField& field, size_t index, uint64_t value) {
    if (index >= field.count) return;
    write_integer(bytes_, field.offset + index * field.unit(), field.unit(), value,
                  exif_.tiff.endian());
  }

  void set(const TiffDirectory& directory, uint16_t tag, uint64_t value) {
    for (const TiffField& field : directory.fields) {
      if (field.tag == tag) set_element(field, 0, value);
    }
  }

  // In pixels: a centre, and then nothing, a diameter, or a width and a height.
  void move_subject(const TiffField* field, const Changes& changes) {
    if (field == nullptr) return;
    const Size from = changes.described_size();
    const Size to = changes.geometry.plan.size;
    const auto share = [&](size_t index, int side) {
      return static_cast<double>(exif_.tiff.integer(field, index)) / side;
    };
    const Area area =
        changes.area_map()({share(0, from.width), share(1, from.height), share(2, from.width),
                            share(field->count == 3 ? 2 : 3, from.height)});
    const std::array shares = {area.x, area.y, area.width, area.height};
    for (size_t i = 0; i < shares.size(); ++i) {
      const int side = i % 2 == 0 ? to.width : to.height;
      set_element(*field, i, std::lround(std::clamp(shares[i], 0.0, 1.0) * side));
    }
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

  // Through the last directory, value or byte that isn't zero.
  size_t used_bytes() const {
    size_t end = bytes_.size();
    while (end > 0 && bytes_[end - 1] == 0) --end;
    for (const TiffDirectory* directory :
         {&exif_.image, &exif_.photo, &exif_.interop, &exif_.gps, &exif_.thumbnail}) {
      end = std::max(end, directory->link + 4);
      for (const TiffField& field : directory->fields) {
        end = std::max(end, field.offset + std::max<size_t>(field.value.size(), 4));
      }
    }
    return std::min(std::max<size_t>(end, 14), bytes_.size());
  }

  Bytes& bytes_;
  const Exif& exif_;
};

// Absent if the thumbnail stays as it is, and empty if it goes.
std::optional<Bytes> new_thumbnail(const Exif& exif, ExifPatcher& patcher, const Changes& changes,
                                   const Executor& executor, Warnings& warnings) {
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
    patcher.state_thumbnail_size(local_decoder().probe(thumbnail, {}).size);
  }
  return thumbnail;
}

}  // namespace

Bytes carry_exif(Bytes exif, const Changes& changes, const Executor& executor, Warnings& warnings) {
  return carry_exif(std::move(exif), changes, kExif.capacity(), executor, warnings);
}

Bytes carry_exif(Bytes exif, const Changes& changes, size_t capacity, const Executor& executor,
                 Warnings& warnings) {
  if (exif.empty()) return {};
  auto parsed = Exif::read(exif);
  if (!parsed) {
    warnings.push_back(metadata_damaged("The EXIF"));
    return {};
  }
  ExifPatcher patcher(exif, *parsed);
  patcher.state_geometry(changes);
  const auto thumbnail = new_thumbnail(*parsed, patcher, changes, executor, warnings);
  if (changes.remove_location) {
    remove_location(*parsed, warnings);
    return rebuild_exif(*parsed, thumbnail ? *thumbnail : parsed->thumbnail_jpeg(), capacity,
                        warnings);
  }
  if (thumbnail) {
    patcher.replace_thumbnail(*thumbnail);
  } else {
    patcher.trim();
  }
  if (exif.size() <= capacity) return exif;
  parsed = Exif::read(exif);
  return parsed ? rebuild_exif(*parsed, parsed->thumbnail_jpeg(), capacity, warnings) : Bytes();
}

}  // namespace tessera::formats::metadata
