#include <algorithm>

#include "codec/formats/parsing/boxes.h"
#include "codec/formats/raw/layouts.h"

// Canon's CR3 is an ISO base media file, as Laurent Clévy describes it. The first track is a
// full-size JPEG, and boxes of Canon's own hold smaller ones and the EXIF.
namespace tessera::formats::raw {
namespace {

using namespace metadata;

constexpr size_t kUuidBytes = 16;
constexpr std::string_view kCanonUuid = "\x85\xC0\xB6\x87";  // how each starts
constexpr std::string_view kPreviewUuid = "\xEA\xF4\x2B\x5E";
constexpr std::string_view kXmpUuid = "\xBE\x7A\xCF\xCB";

std::vector<heif::Box> boxes_in(ByteSpan bytes) {
  constexpr size_t kMost = 64;
  std::vector<heif::Box> boxes;
  heif::Cursor cursor(bytes);
  while (boxes.size() < kMost) {
    const auto box = cursor.box();
    if (!box) break;
    boxes.push_back(*box);
  }
  return boxes;
}

// Empty if there is none.
ByteSpan body_of(ByteSpan parent, std::string_view type) {
  const auto boxes = boxes_in(parent);
  const auto found = std::ranges::find(boxes, type, &heif::Box::type);
  return found == boxes.end() ? ByteSpan() : found->body;
}

ByteSpan body_named(ByteSpan parent, std::string_view uuid) {
  for (const heif::Box& box : boxes_in(parent)) {
    if (box.type == "uuid" && !box.cut_off && box.body.size() >= kUuidBytes &&
        as_text(box.body).starts_with(uuid)) {
      return box.body.subspan(kUuidBytes);
    }
  }
  return {};
}

// The few fields before it vary with the box's version.
void offer_after_fields(ByteSpan body, Contents& contents) {
  const size_t start = as_text(body).substr(0, 64).find("\xFF\xD8\xFF");
  if (start != std::string_view::npos) contents.offer_jpeg(body, start, body.size() - start);
}

void offer_first_sample(ByteSpan file, ByteSpan track, Contents& contents) {
  const ByteSpan table = body_of(body_of(body_of(track, "mdia"), "minf"), "stbl");
  const ByteSpan sizes = body_of(table, "stsz");
  const ByteSpan long_offsets = body_of(table, "co64");
  const uint64_t offset = long_offsets.empty() ? read_integer(body_of(table, "stco"), 8, 4)
                                               : read_integer(long_offsets, 8, 8);
  const uint64_t size_of_all = read_integer(sizes, 4, 4);
  contents.offer_jpeg(file, offset, size_of_all != 0 ? size_of_all : read_integer(sizes, 12, 4));
}

// Each directory is the first of a TIFF structure of its own.
std::optional<Exif> gather_exif(ByteSpan canon) {
  auto exif = Exif::read(body_of(canon, "CMT1"));
  if (!exif) return std::nullopt;
  const auto photo = TiffReader::open(body_of(canon, "CMT2"));
  const auto gps = TiffReader::open(body_of(canon, "CMT4"));
  if (photo && photo->endian() == exif->tiff.endian()) {
    exif->photo = photo->first();
    exif->interop = photo->child(exif->photo, tag::kInteropDirectory);
  }
  if (gps && gps->endian() == exif->tiff.endian()) exif->gps = gps->first();
  return exif;
}

}  // namespace

void search_cr3(ByteSpan file, Contents& contents) {
  const ByteSpan movie = body_of(file, "moov");
  for (const heif::Box& box : boxes_in(movie)) {
    if (box.type == "trak") offer_first_sample(file, box.body, contents);
  }
  const ByteSpan canon = body_named(movie, kCanonUuid);
  offer_after_fields(body_named(file, kPreviewUuid), contents);
  offer_after_fields(body_of(canon, "THMB"), contents);
  contents.exif = gather_exif(canon);
  contents.xmp = body_named(file, kXmpUuid);
}

}  // namespace tessera::formats::raw
