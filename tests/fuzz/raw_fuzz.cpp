#include "codec/formats/metadata/exif.h"
#include "codec/jpeg/encode.h"
#include "tests/fuzz/read_any_photo.h"
#include "tests/support/heif_files.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::raw {

using namespace formats::metadata;
using namespace std::string_view_literals;

Bytes joined(std::initializer_list<ByteSpan> parts) {
  Bytes whole;
  for (const ByteSpan part : parts) append(whole, part);
  return whole;
}

NewTiffField number(uint16_t tag, size_t value) {
  return {tag, kLongType, 1, {}, static_cast<uint32_t>(value)};
}

// A preview of each kind that a directory can have, and `note` as the maker's.
Bytes tiff_with(ByteSpan jpeg, ByteSpan note, Endian endian) {
  TiffWriter writer(endian);
  const uint32_t pixels = writer.add_directory(
      {number(0x00FE, 1), number(tag::kWidth, 4), number(tag::kHeight, 2), number(0x0102, 8),
       number(0x0106, 2), number(0x0115, 3),
       number(tag::kStripOffsets, writer.add_data(Bytes(24, 9))), number(tag::kStripBytes, 24)});
  const uint32_t photo =
      writer.add_directory({{tag::kMakerNote, kUndefinedType, note.size(), note}});
  return writer.finish(writer.add_directory(
      {number(tag::kOrientation, 6), number(tag::kSubDirectories, pixels),
       number(tag::kExifDirectory, photo), number(tag::kThumbnailOffset, writer.add_data(jpeg)),
       number(tag::kThumbnailBytes, jpeg.size())}));
}

Bytes nikon_note(ByteSpan jpeg) {
  TiffWriter writer(Endian::kBig);
  const uint32_t preview =
      writer.add_directory({number(tag::kThumbnailOffset, writer.add_data(jpeg)),
                            number(tag::kThumbnailBytes, jpeg.size())});
  return joined({as_bytes("Nikon\0\2\0\0\0"sv),
                 writer.finish(writer.add_directory({number(0x0011, preview)}))});
}

Bytes olympus_note(ByteSpan jpeg) {
  constexpr size_t kSettings = 30;  // after the name and a directory of one entry
  TiffWriter writer(joined({as_bytes("OLYMPUS\0MM\3\0"sv)}), Endian::kBig);
  writer.add_directory({number(0x2020, kSettings)});
  writer.add_directory({number(0x0101, 2 * kSettings), number(0x0102, jpeg.size())});
  writer.add_data(jpeg);
  Bytes note = writer.finish(0);
  std::ranges::copy("OLYMPUS\0"sv, note.begin());  // over where a TIFF header has its offset
  return note;
}

Bytes cr3_with(ByteSpan jpeg) {
  const auto box = [](std::string_view type, std::initializer_list<ByteSpan> parts) {
    return testing::heif_box(type, {}, joined(parts));
  };
  const Bytes start = box("ftyp", {as_bytes("crx ")});
  const Bytes exif = exif_stating(Orientation::kRotate90);
  const Bytes table =
      box("stbl", {testing::heif_box("stsz", {{4, 0}, {4, std::ssize(jpeg)}}),
                   testing::heif_box("co64", {{8, 1}, {8, std::ssize(start) + 8}})});
  const Bytes canon =
      box("uuid", {as_bytes("\x85\xC0\xB6\x87"), Bytes(12), box("CMT1", {exif}),
                   box("CMT2", {exif}), box("CMT4", {exif}), box("THMB", {Bytes(16), jpeg})});
  return joined({start, box("mdat", {jpeg}),
                 box("moov", {canon, box("trak", {box("mdia", {box("minf", {table})})})})});
}

std::vector<Bytes> seeds() {
  const Bytes jpeg =
      jpeg::encode(testing::synthetic_photo({16, 8}, 3),
                   {.effort = jpeg::Effort::kFast, .huffman = jpeg::Huffman::kOptimized}, {})
          .stream;
  Bytes raf = joined({as_bytes("FUJIFILMCCD-RAW"), Bytes(77), jpeg});
  write_integer(raf, 84, 4, 92);
  write_integer(raf, 88, 4, jpeg.size());
  Bytes orf = tiff_with({}, olympus_note(jpeg), Endian::kBig);
  std::ranges::copy("MMOR"sv, orf.begin());
  return {raf,
          orf,
          cr3_with(jpeg),
          tiff_with(jpeg, as_bytes("a note"), Endian::kLittle),
          tiff_with({}, as_bytes("a note"), Endian::kBig),
          tiff_with({}, nikon_note(jpeg), Endian::kLittle)};
}

const FuzzTarget kTarget("raw", seeds, read_any_photo<formats::Format::kRaw>);

}  // namespace tessera::fuzz::raw
