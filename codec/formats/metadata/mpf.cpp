#include "codec/formats/metadata/mpf.h"

#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/tiff.h"

namespace tessera::formats::metadata {
namespace {

constexpr uint16_t kVersionTag = 0xB000;
constexpr uint16_t kCountTag = 0xB001;
constexpr uint16_t kEntriesTag = 0xB002;
constexpr size_t kEntryBytes = 16;
constexpr uint32_t kPrimaryImage = 0x030000;

void append_entry(Bytes& entries, uint32_t type, size_t bytes, size_t offset) {
  append_integer(entries, 4, type);
  append_integer(entries, 4, bytes);
  append_integer(entries, 4, offset);
  append_integer(entries, 4, 0);  // no dependent images
}

}  // namespace

// Offsets count from the index's TIFF header.
std::vector<size_t> mpf_offsets(ByteSpan file) {
  const ByteSpan index = find_segment(file, kMpf);
  const auto tiff = TiffReader::open(index);
  if (!tiff) return {};
  const TiffDirectory directory = tiff->first();
  const TiffField* entries = directory.find(kEntriesTag);
  if (entries == nullptr) return {};
  std::vector<size_t> offsets;
  for (size_t at = kEntryBytes; holds(entries->value, at, kEntryBytes); at += kEntryBytes) {
    offsets.push_back(index.data() - file.data() +
                      read_integer(entries->value, at + 8, 4, tiff->endian()));
  }
  return offsets;
}

Bytes mpf_segment(size_t segment_offset, size_t first_bytes, size_t second_bytes) {
  const size_t index_offset = segment_offset + 4 + kMpf.signature.size();
  Bytes entries;
  append_entry(entries, kPrimaryImage, first_bytes, 0);
  append_entry(entries, 0, second_bytes, first_bytes - index_offset);
  TiffWriter writer(Endian::kBig);
  const uint32_t directory =
      writer.add_directory({{kVersionTag, kUndefinedType, 4, as_bytes("0100")},
                            {kCountTag, kLongType, 1, {}, 2},
                            {kEntriesTag, kUndefinedType, entries.size(), entries}});
  Bytes segment;
  append_segment(segment, kMpf, {writer.finish(directory)});
  return segment;
}

}  // namespace tessera::formats::metadata
