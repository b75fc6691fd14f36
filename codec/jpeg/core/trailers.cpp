#include "codec/jpeg/core/trailers.h"

#include <endian.h>

#include <algorithm>
#include <cstring>

namespace tessera::jpeg {

SamsungTrailer find_samsung_trailer(ByteSpan file) {
  constexpr size_t kEntryBytes = 12;  // a type, a distance and a size; the directory's head too
  constexpr size_t kMostBlocks = 256;
  if (file.size() < 8 || !as_text(file).ends_with("SEFT")) return {};
  const auto word = [&](size_t at) -> size_t {
    uint32_t value = 0;
    std::memcpy(&value, &file[at], sizeof value);
    return le32toh(value);
  };
  const size_t directory_bytes = word(file.size() - 8);
  if (directory_bytes < kEntryBytes || directory_bytes > file.size() - 8) return {};
  const size_t directory = file.size() - 8 - directory_bytes;
  if (!as_text(file.subspan(directory)).starts_with("SEFH")) return {};

  SamsungTrailer trailer = {file.size() - directory, {}};
  const size_t count =
      std::min({word(directory + 8), directory_bytes / kEntryBytes - 1, kMostBlocks});
  for (size_t i = 1; i <= count; ++i) {
    const size_t entry = directory + i * kEntryBytes;
    const size_t distance = word(entry + 4);
    // A block starts with its entry's type, and then the length of its name.
    if (distance < 8 || distance > directory) continue;
    const size_t start = directory - distance;
    if (word(start) >> 16 != word(entry) >> 16) continue;
    const ByteSpan block = file.subspan(start, std::min(word(entry + 8), distance));
    trailer.contents.push_back(block.subspan(std::min(8 + word(start + 4), block.size())));
    trailer.bytes = std::max(trailer.bytes, file.size() - start);
  }
  return trailer;
}

// The first box is a short one, so its size starts with three zero bytes.
size_t find_video_start(ByteSpan bytes) {
  const std::string_view text = as_text(bytes);
  for (size_t at = text.find("ftyp", 4); at != text.npos; at = text.find("ftyp", at + 1)) {
    if ((bytes[at - 4] | bytes[at - 3] | bytes[at - 2]) == 0) return at - 4;
  }
  return bytes.size();
}

}  // namespace tessera::jpeg
