#include "codec/formats/metadata/tiff.h"

#include <algorithm>
#include <array>

namespace tessera::formats::metadata {
namespace {

constexpr size_t kMaxFields = 1000;

// Zero for a type that no standard defines.
size_t unit_of(uint16_t type) {
  constexpr uint16_t kUtf8Type = 129;  // EXIF 3.0
  constexpr std::array<uint8_t, 19> kUnits = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4,
                                              8, 4, 8, 4, 0, 0, 8, 8, 8};
  if (type == kUtf8Type) return 1;
  return type < kUnits.size() ? kUnits[type] : 0;
}

}  // namespace

const TiffField* TiffDirectory::find(uint16_t tag) const {
  for (const TiffField& field : fields) {
    if (field.tag == tag) return &field;
  }
  return nullptr;
}

std::optional<TiffReader> TiffReader::open(ByteSpan data) {
  const std::string_view order = as_text(data).substr(0, 2);
  if (order != "II" && order != "MM") return std::nullopt;
  const Endian endian = order == "II" ? Endian::kLittle : Endian::kBig;
  const uint64_t version = read_integer(data, 2, 2, endian);
  if (version != 42 && version != 43) return std::nullopt;
  return TiffReader(data, endian, version == 42 ? 4 : 8);
}

TiffDirectory TiffReader::first() const { return directory_at(read(word_, word_)); }

TiffDirectory TiffReader::after(const TiffDirectory& directory) const {
  return directory_at(directory.link == 0 ? 0 : read(directory.link, word_));
}

TiffDirectory TiffReader::child(const TiffDirectory& parent, uint16_t tag) const {
  return directory_at(integer(parent.find(tag)));
}

uint64_t TiffReader::integer(const TiffField* field, size_t index) const {
  if (field == nullptr) return 0;
  return read_integer(field->value, index * field->unit(), field->unit(), endian_);
}

double TiffReader::fraction(const TiffField* field) const {
  if (field == nullptr || field->type != kRationalType) return 0;
  const auto part = [&](size_t at) { return read_integer(field->value, at, 4, endian_); };
  return part(4) == 0 ? 0 : static_cast<double>(part(0)) / static_cast<double>(part(4));
}

uint64_t TiffReader::read(uint64_t offset, size_t width) const {
  return read_integer(data_, offset, width, endian_);
}

TiffDirectory TiffReader::directory_at(uint64_t offset) const {
  TiffDirectory directory;
  if (offset == 0) return directory;
  const size_t count_bytes = word_ == 4 ? 2 : 8;
  const size_t entry_bytes = 4 + 2 * word_;
  const uint64_t entries = read(offset, count_bytes);
  directory.damaged = !holds(data_, offset, count_bytes);
  if (directory.damaged) return directory;
  directory.offset = offset;
  size_t entry = offset + count_bytes;
  directory.end =
      std::min(entry + std::min(entries, data_.size()) * entry_bytes + word_, data_.size());
  for (uint64_t i = 0; i < entries; ++i, entry += entry_bytes) {
    if (i == kMaxFields || !holds(data_, entry, entry_bytes)) {
      directory.damaged = true;
      return directory;
    }
    const auto type = static_cast<uint16_t>(read(entry + 2, 2));
    const uint64_t count = read(entry + 4, word_);
    if (count == 0) continue;
    const uint64_t bytes = count <= data_.size() ? count * unit_of(type) : 0;
    const size_t slot = entry + 4 + word_;
    const uint64_t at = bytes <= word_ ? slot : read(slot, word_);
    if (bytes == 0 || !holds(data_, at, bytes)) {
      directory.damaged = true;
      continue;
    }
    directory.fields.push_back(
        {static_cast<uint16_t>(read(entry, 2)), type, count, at, data_.subspan(at, bytes), entry});
  }
  if (!directory.fields.empty() && holds(data_, entry, word_)) directory.link = entry;
  return directory;
}

TiffWriter::TiffWriter(Endian endian) : out_(8), endian_(endian) {
  out_[0] = out_[1] = endian == Endian::kBig ? 'M' : 'I';
  write_integer(out_, 2, 2, 42, endian_);
}

uint32_t TiffWriter::add_data(ByteSpan data, size_t earliest) {
  out_.resize(earliest >= out_.size() ? earliest : out_.size() + out_.size() % 2);
  const auto offset = static_cast<uint32_t>(out_.size());
  append(out_, data);
  return offset;
}

uint32_t TiffWriter::add_directory(std::vector<NewTiffField> fields, uint32_t next) {
  std::stable_sort(fields.begin(), fields.end(),
                   [](const NewTiffField& a, const NewTiffField& b) { return a.tag < b.tag; });
  const uint32_t offset = add_data(Bytes(2 + 12 * fields.size() + 4));
  write_integer(out_, offset, 2, fields.size(), endian_);
  size_t entry = offset + 2;
  for (const NewTiffField& field : fields) {
    write_integer(out_, entry, 2, field.tag, endian_);
    write_integer(out_, entry + 2, 2, field.type, endian_);
    write_integer(out_, entry + 4, 4, field.count, endian_);
    if (field.value.empty()) {
      const bool one_short = field.type == kShortType && field.count == 1;
      write_integer(out_, entry + 8, one_short ? 2 : 4, field.number, endian_);
    } else if (field.value.size() <= 4) {
      std::copy(field.value.begin(), field.value.end(), &out_[entry + 8]);
    } else {
      write_integer(out_, entry + 8, 4, add_data(field.value), endian_);
    }
    entry += 12;
  }
  write_integer(out_, entry, 4, next, endian_);
  return offset;
}

Bytes TiffWriter::finish(uint32_t first_directory) {
  write_integer(out_, 4, 4, first_directory, endian_);
  return std::move(out_);
}

}  // namespace tessera::formats::metadata
