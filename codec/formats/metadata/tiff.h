#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/formats/parsing/integers.h"

namespace tessera::formats::metadata {

// Field types (TIFF 6.0, section 2).
inline constexpr uint16_t kAsciiType = 2;
inline constexpr uint16_t kShortType = 3;
inline constexpr uint16_t kLongType = 4;
inline constexpr uint16_t kRationalType = 5;
inline constexpr uint16_t kUndefinedType = 7;

struct TiffField {
  uint16_t tag = 0;
  uint16_t type = 0;
  size_t count = 0;   // at least one
  size_t offset = 0;  // of the value
  ByteSpan value;
  size_t entry = 0;  // where its directory lists it

  size_t unit() const { return value.size() / count; }
};

struct TiffDirectory {
  std::vector<TiffField> fields;  // those whose values lie within the data
  size_t link = 0;                // where the next directory's offset is kept; 0 if it isn't
  bool damaged = false;           // some fields were unreadable
  size_t offset = 0;
  size_t end = 0;  // of its entries and its link, as far as the data holds them

  const TiffField* find(uint16_t tag) const;
};

// The structure that TIFF, BigTIFF, EXIF and MPF share. Never reads outside its data.
class TiffReader {
 public:
  // Absent unless `data` starts with a TIFF header.
  static std::optional<TiffReader> open(ByteSpan data);

  // For data with some other header, whose directories are those of classic TIFF.
  static TiffReader headless(ByteSpan data, Endian endian) { return {data, endian, 4}; }

  bool is_big() const { return word_ == 8; }
  Endian endian() const { return endian_; }
  ByteSpan data() const { return data_; }

  // A directory that isn't there is empty.
  TiffDirectory first() const;
  TiffDirectory directory_at(uint64_t offset) const;
  TiffDirectory after(const TiffDirectory& directory) const;
  TiffDirectory child(const TiffDirectory& parent, uint16_t tag) const;

  // Zero if the field is null or has no such element.
  uint64_t integer(const TiffField* field, size_t index = 0) const;

  // The first element of a RATIONAL. Zero if the field is null, of another type, or undefined.
  double fraction(const TiffField* field) const;

 private:
  TiffReader(ByteSpan data, Endian endian, size_t word)
      : data_(data), endian_(endian), word_(word) {}

  uint64_t read(uint64_t offset, size_t width) const;

  ByteSpan data_;
  Endian endian_;
  size_t word_;  // bytes in an offset
};

struct NewTiffField {
  uint16_t tag = 0;
  uint16_t type = 0;
  size_t count = 0;
  ByteSpan value;       // in the writer's byte order; if empty, `number` is the value
  uint32_t number = 0;  // a SHORT or a LONG, or the offset of a value written earlier
};

// Builds a TIFF structure from the leaves up, since a parent holds its children's offsets.
class TiffWriter {
 public:
  explicit TiffWriter(Endian endian);
  // Adds to a structure, in which nothing moves.
  TiffWriter(Bytes structure, Endian endian) : out_(std::move(structure)), endian_(endian) {}

  // Each returns the offset of what it wrote. Data starts no earlier than `earliest`.
  uint32_t add_data(ByteSpan data, size_t earliest = 0);
  uint32_t add_directory(std::vector<NewTiffField> fields, uint32_t next = 0);

  Bytes finish(uint32_t first_directory);

 private:
  Bytes out_;
  Endian endian_;
};

}  // namespace tessera::formats::metadata
