#include "codec/formats/metadata/exif_extent.h"

#include <algorithm>
#include <set>

namespace tessera::formats::metadata {
namespace {

// Follows every offset, whichever directory holds it.
class ExtentFinder {
 public:
  explicit ExtentFinder(const Exif& exif) : exif_(exif), tiff_(exif.tiff) {}

  size_t find() {
    visit(exif_.image.offset);
    return end_;
  }

 private:
  // Beyond these, everything counts as used.
  static constexpr size_t kMostDirectories = 64;
  static constexpr size_t kMostPieces = 4096;

  void cover(uint64_t offset, uint64_t size) {
    if (holds(tiff_.data(), offset, size)) end_ = std::max<size_t>(end_, offset + size);
  }

  void visit(uint64_t offset) {
    if (offset == 0 || seen_.contains(offset)) return;
    if (seen_.size() == kMostDirectories) return cover(0, tiff_.data().size());
    seen_.insert(offset);
    const TiffDirectory directory = tiff_.directory_at(offset);
    cover(0, directory.end);
    if (offset != exif_.thumbnail.offset) {
      cover_pieces(directory, tag::kThumbnailOffset, tag::kThumbnailBytes);
      cover_pieces(directory, tag::kStripOffsets, tag::kStripBytes);
    }
    for (const TiffField& field : directory.fields) {
      cover(field.offset, field.value.size());
      if (field.tag == tag::kMakerNote) cover_maker_note(field);
      const size_t children = leads_to_directories(field) ? field.count : 0;
      for (size_t i = 0; i < std::min(children, kMostDirectories); ++i) {
        visit(tiff_.integer(&field, i));
      }
    }
    // An empty directory has a link too.
    if (!directory.damaged) visit(read_integer(tiff_.data(), directory.end - 4, 4, tiff_.endian()));
  }

  void cover_pieces(const TiffDirectory& directory, uint16_t offsets_tag, uint16_t sizes_tag) {
    const TiffField* offsets = directory.find(offsets_tag);
    const TiffField* sizes = directory.find(sizes_tag);
    if (offsets != nullptr && offsets->count > kMostPieces) return cover(0, tiff_.data().size());
    for (size_t i = 0; offsets != nullptr && i < offsets->count; ++i) {
      cover(tiff_.integer(offsets, i), tiff_.integer(sizes, i));
    }
  }

  // Most are a directory after a few letters, whose values may lie outside the note.
  void cover_maker_note(const TiffField& note) {
    if (std::exchange(saw_note_, true)) return;
    for (const size_t header : {0, 6, 8, 10, 12}) {
      const TiffDirectory directory = tiff_.directory_at(note.offset + header);
      if (directory.damaged) continue;
      for (const TiffField& field : directory.fields) cover(field.offset, field.value.size());
    }
  }

  const Exif& exif_;
  const TiffReader& tiff_;
  std::set<uint64_t> seen_;
  bool saw_note_ = false;
  size_t end_ = 0;
};

}  // namespace

size_t used_bytes(const Exif& exif) {
  constexpr size_t kLeast = 14;  // the header and an empty directory
  const ByteSpan data = exif.tiff.data();
  const size_t written = as_text(data).find_last_not_of('\0') + 1;
  return std::min(std::max({written, ExtentFinder(exif).find(), kLeast}), data.size());
}

}  // namespace tessera::formats::metadata
