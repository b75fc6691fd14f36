#include "codec/formats/metadata/exif_supply.h"

namespace tessera::formats::metadata {
namespace {

Bytes encoded(const ExifValue& value, Endian endian) {
  Bytes bytes(value.text.begin(), value.text.end());
  if (value.type == kAsciiType) bytes.push_back(0);
  if (value.type == kShortType) append_integer(bytes, 2, value.number, endian);
  if (value.type == kRationalType) {
    append_integer(bytes, 4, value.number, endian);
    append_integer(bytes, 4, 1, endian);
  }
  return bytes;
}

}  // namespace

// A longer copy of the first directory goes at the end, and the header leads to that.
bool supply_exif(Bytes& exif, const std::vector<ExifValue>& values) {
  constexpr uint64_t kClassicTiff = 42;
  const auto old = Exif::read(exif);
  const Endian endian = old ? old->tiff.endian() : Endian::kBig;
  if (!exif.empty() && (!old || read_integer(exif, 2, 2, endian) != kClassicTiff)) return false;
  const TiffDirectory first = old ? old->image : TiffDirectory();

  std::vector<Bytes> storage;
  storage.reserve(values.size());
  std::vector<NewTiffField> fields;
  for (const ExifValue& value : values) {
    if (first.find(value.tag) != nullptr) continue;
    const Bytes& bytes = storage.emplace_back(encoded(value, endian));
    fields.push_back({value.tag, value.type, value.type == kAsciiType ? bytes.size() : 1, bytes});
  }
  if (fields.empty()) return true;
  for (const TiffField& field : first.fields) {
    fields.push_back({field.tag, field.type, field.count,
                      field.value.size() <= 4 ? field.value : ByteSpan(),
                      static_cast<uint32_t>(field.offset)});
  }
  const uint64_t next = first.link == 0 ? 0 : read_integer(exif, first.link, 4, endian);
  TiffWriter writer = old ? TiffWriter(exif, endian) : TiffWriter(endian);
  exif = writer.finish(writer.add_directory(std::move(fields), next));
  return true;
}

}  // namespace tessera::formats::metadata
