#include <algorithm>
#include <array>

#include "codec/formats/raw/layouts.h"

namespace tessera::formats::raw {
namespace {

using namespace std::string_view_literals;
using namespace metadata;

constexpr uint16_t kSubfileTypeTag = 0x00FE;
constexpr uint16_t kBitsTag = 0x0102;
constexpr uint16_t kCompressionTag = 0x0103;
constexpr uint16_t kPhotometricTag = 0x0106;
constexpr uint16_t kSamplesTag = 0x0115;
constexpr uint16_t kPlanesTag = 0x011C;
constexpr uint16_t kTileOffsetsTag = 0x0144;
constexpr uint16_t kTileBytesTag = 0x0145;
constexpr uint16_t kDngVersionTag = 0xC612;

constexpr uint64_t kReducedCopy = 1;  // a bit of the subfile type

enum Photometric {
  kRgb = 2,
  kMask = 4,
  kYcbcr = 6,
  kColourFilterArray = 32803,
  kLinearRaw = 34892
};

// The chain that starts at the first, and what hangs below each.
std::vector<TiffDirectory> all_directories(const TiffReader& tiff) {
  constexpr size_t kMost = 32;
  std::vector<TiffDirectory> found;
  const auto add = [&](TiffDirectory directory) {
    if (!directory.fields.empty() &&
        std::ranges::count(found, directory.offset, &TiffDirectory::offset) == 0) {
      found.push_back(std::move(directory));
    }
  };
  add(tiff.first());
  for (size_t at = 0; at < found.size() && found.size() < kMost; ++at) {
    const TiffDirectory directory = found[at];  // as `found` grows
    const TiffField* below = directory.find(tag::kSubDirectories);
    for (size_t i = 0; below != nullptr && i < std::min(below->count, kMost); ++i) {
      add(tiff.directory_at(tiff.integer(below, i)));
    }
    add(tiff.after(directory));
  }
  return found;
}

void offer_pair(const TiffReader& tiff, const TiffDirectory& directory, uint16_t offset_tag,
                uint16_t bytes_tag, Contents& contents) {
  const TiffField* offset = directory.find(offset_tag);
  if (offset == nullptr || offset->count != 1) return;
  contents.offer_jpeg(tiff.data(), tiff.integer(offset), tiff.integer(directory.find(bytes_tag)));
}

void offer_value(const TiffDirectory& directory, uint16_t tag, Contents& contents) {
  const TiffField* field = directory.find(tag);
  if (field != nullptr) contents.offer_jpeg(field->value, 0, field->value.size());
}

void offer_rgb(const TiffReader& tiff, const TiffDirectory& directory, Contents& contents) {
  const auto number = [&](uint16_t tag) { return tiff.integer(directory.find(tag)); };
  const TiffField* offsets = directory.find(tag::kStripOffsets);
  if (offsets == nullptr || (number(kSubfileTypeTag) & kReducedCopy) == 0 ||
      number(kCompressionTag) > 1 || number(kPhotometricTag) != kRgb || number(kBitsTag) != 8 ||
      number(kSamplesTag) != 3 || number(kPlanesTag) > 1 || number(tag::kWidth) > UINT16_MAX ||
      number(tag::kHeight) > UINT16_MAX) {
    return;
  }
  Preview preview = {
      {static_cast<int>(number(tag::kWidth)), static_cast<int>(number(tag::kHeight))}, {}};
  const size_t row_bytes = size_t{3} * preview.size.width;
  size_t missing = 3 * preview.size.pixels();
  if (missing > tiff.data().size()) return;
  const TiffField* sizes = directory.find(tag::kStripBytes);
  for (size_t i = 0; i < offsets->count && missing > 0; ++i) {
    const uint64_t bytes = std::min(tiff.integer(sizes, i) / row_bytes * row_bytes, missing);
    if (bytes == 0 || !holds(tiff.data(), tiff.integer(offsets, i), bytes)) return;
    preview.strips.push_back(tiff.data().subspan(tiff.integer(offsets, i), bytes));
    missing -= bytes;
  }
  if (missing == 0) contents.offer(std::move(preview));
}

void search_directory(const TiffReader& tiff, const TiffDirectory& directory, Contents& contents) {
  constexpr std::array<uint16_t, 2> kPanasonicJpegTags = {0x002E, 0x0127};
  for (const uint16_t tag : kPanasonicJpegTags) offer_value(directory, tag, contents);
  offer_pair(tiff, directory, tag::kThumbnailOffset, tag::kThumbnailBytes, contents);
  // A DNG may hold its sensor's data, masks and depth maps as ordinary JPEGs too.
  constexpr uint64_t kMaskOrDepth = 4 | 8;
  const uint64_t photometric = tiff.integer(directory.find(kPhotometricTag));
  if (photometric > kYcbcr || photometric == kMask ||
      (tiff.integer(directory.find(kSubfileTypeTag)) & kMaskOrDepth) != 0) {
    return;
  }
  offer_pair(tiff, directory, tag::kStripOffsets, tag::kStripBytes, contents);
  offer_pair(tiff, directory, kTileOffsetsTag, kTileBytesTag, contents);
  offer_rgb(tiff, directory, contents);
}

// A TIFF structure of its own follows the name.
void search_nikon_note(ByteSpan from_note, Contents& contents) {
  constexpr uint16_t kPreviewDirectoryTag = 0x0011;
  const auto tiff = TiffReader::open(from_note.subspan(10));
  if (!tiff) return;
  offer_pair(*tiff, tiff->child(tiff->first(), kPreviewDirectoryTag), tag::kThumbnailOffset,
             tag::kThumbnailBytes, contents);
}

void search_olympus_note(const TiffReader& tiff, size_t start, Contents& contents) {
  constexpr uint16_t kThumbnailTag = 0x0100;
  constexpr uint16_t kSettingsTag = 0x2020;
  const TiffDirectory note = tiff.directory_at(start);
  offer_value(note, kThumbnailTag, contents);
  const TiffField* settings = note.find(kSettingsTag);
  if (settings == nullptr) return;
  // Older cameras hold that directory as the value, and newer ones its offset.
  const uint64_t offset =
      settings->type == kUndefinedType ? settings->offset : tiff.integer(settings);
  offer_pair(tiff, tiff.directory_at(offset), 0x0101, 0x0102, contents);
}

void search_maker_note(const TiffReader& tiff, const TiffField& note, Contents& contents) {
  const std::string_view text = as_text(note.value);
  const ByteSpan from_note = tiff.data().subspan(note.offset);
  if (text.size() < 18) return;
  // The newer of Olympus's notes state a byte order, and count from their own start.
  const auto search_newer = [&](size_t header) {
    const Endian endian = text[header - 4] == 'M' ? Endian::kBig : Endian::kLittle;
    search_olympus_note(TiffReader::headless(from_note, endian), header, contents);
  };
  if (text.starts_with("Nikon\0\2"sv)) search_nikon_note(from_note, contents);
  if (text.starts_with("OLYMP\0"sv)) search_olympus_note(tiff, note.offset + 8, contents);
  if (text.starts_with("OLYMPUS\0"sv)) search_newer(12);
  if (text.starts_with("OM SYSTEM\0"sv)) search_newer(16);
}

}  // namespace

bool is_raw_tiff(ByteSpan file) {
  const auto tiff = TiffReader::open(file);
  if (!tiff) return false;
  const std::vector<TiffDirectory> directories = all_directories(*tiff);
  if (directories.empty()) return false;
  const TiffDirectory& first = directories.front();
  const auto holds_sensor_data = [&](const TiffDirectory& directory) {
    const uint64_t photometric = tiff->integer(directory.find(kPhotometricTag));
    return photometric == kColourFilterArray || photometric == kLinearRaw;
  };
  // The first page is only a small copy of what hangs below it, or no page at all.
  const bool has_pixels = first.find(tag::kStripOffsets) || first.find(kTileOffsetsTag);
  const bool is_copy = (tiff->integer(first.find(kSubfileTypeTag)) & kReducedCopy) != 0;
  return first.find(kDngVersionTag) || std::ranges::any_of(directories, holds_sensor_data) ||
         (first.find(tag::kSubDirectories) && (is_copy || !has_pixels)) ||
         (first.find(tag::kThumbnailOffset) && first.find(tag::kMake) && !has_pixels);
}

void search_tiff(ByteSpan file, Contents& contents) {
  const TiffReader tiff = TiffReader::open(file).value_or(
      TiffReader::headless(file, file[0] == 'M' ? Endian::kBig : Endian::kLittle));
  for (const TiffDirectory& directory : all_directories(tiff)) {
    search_directory(tiff, directory, contents);
  }
  contents.exif = Exif::read(tiff);
  if (!contents.exif) return;
  const Exif& exif = *contents.exif;
  if (const TiffField* note = exif.photo.find(tag::kMakerNote)) {
    search_maker_note(tiff, *note, contents);
  }
  if (const TiffField* xmp = exif.image.find(tag::kXmp)) contents.xmp = xmp->value;
  if (const TiffField* iptc = exif.image.find(tag::kIptc)) contents.iptc = iptc->value;
}

}  // namespace tessera::formats::raw
