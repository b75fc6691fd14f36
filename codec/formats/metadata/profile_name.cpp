#include "codec/formats/metadata/profile_name.h"

#include <algorithm>

#include "codec/formats/metadata/text.h"

namespace tessera::formats::metadata {
namespace {

// Cut to a name's length. Empty if the bytes aren't there.
ByteSpan text_at(ByteSpan tag, uint64_t offset, uint64_t bytes) {
  constexpr uint64_t kLongest = 400;
  return holds(tag, offset, bytes) ? tag.subspan(offset, std::min(bytes, kLongest)) : ByteSpan();
}

// The tag table follows the header, and gives a signature, an offset and a size for each tag
// (ICC.1, 7.3).
ByteSpan description_tag(ByteSpan icc) {
  constexpr size_t kTable = 128;
  constexpr size_t kTagEntryBytes = 12;
  const uint64_t end = kTable + 4 + kTagEntryBytes * read_integer(icc, kTable, 4);
  for (size_t at = kTable + 4; at < end && holds(icc, at, kTagEntryBytes); at += kTagEntryBytes) {
    const uint64_t offset = read_integer(icc, at + 4, 4);
    const uint64_t bytes = read_integer(icc, at + 8, 4);
    if (as_text(icc.subspan(at, 4)) == "desc" && holds(icc, offset, bytes)) {
      return icc.subspan(offset, bytes);
    }
  }
  return {};
}

// Version 4 has a record for each language. English is taken, or else the first.
std::string translated_name(ByteSpan tag) {
  constexpr size_t kFirst = 16;
  constexpr size_t kRecordBytes = 12;
  const uint64_t end = kFirst + kRecordBytes * read_integer(tag, 8, 4);
  size_t record = kFirst;
  while (record < end && holds(tag, record, 2) && as_text(tag.subspan(record, 2)) != "en") {
    record += kRecordBytes;
  }
  if (record >= end || !holds(tag, record, kRecordBytes)) record = kFirst;
  return from_utf16(
      text_at(tag, read_integer(tag, record + 8, 4), read_integer(tag, record + 4, 4)),
      Endian::kBig);
}

}  // namespace

std::string profile_name(ByteSpan icc) {
  if (icc.empty()) return {};
  const ByteSpan tag = description_tag(icc);
  std::string name;
  if (as_text(tag).starts_with("mluc")) {
    name = translated_name(tag);
  } else if (as_text(tag).starts_with("desc")) {
    const std::string_view text = as_text(text_at(tag, 12, read_integer(tag, 8, 4)));
    name = clean_text(text.substr(0, text.find('\0')));
  }
  return name.empty() ? "unnamed" : name;
}

}  // namespace tessera::formats::metadata
