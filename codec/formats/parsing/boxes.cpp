#include "codec/formats/parsing/boxes.h"

#include <algorithm>

#include "codec/formats/parsing/integers.h"
#include "codec/image/damage.h"

namespace tessera::formats::heif {

using metadata::read_integer;

Error malformed(const std::string& cause) { return unreadable_error(kHeif, {false, cause}); }

ByteSpan Cursor::bytes(size_t count) {
  if (count > rest_.size()) throw malformed("one of its boxes is too short");
  const ByteSpan taken = rest_.first(count);
  rest_ = rest_.subspan(count);
  return taken;
}

uint64_t Cursor::integer(size_t width) { return read_integer(bytes(width), 0, width); }

std::string_view Cursor::text() {
  const std::string_view found = as_text(rest_).substr(0, as_text(rest_).find('\0'));
  bytes(std::min(found.size() + 1, rest_.size()));
  return found;
}

std::optional<Box> Cursor::box() {
  uint64_t size = read_integer(rest_, 0, 4);
  const size_t header = size == 1 ? 16 : 8;
  if (size == 0) {
    size = rest_.size();
  } else if (size == 1) {
    size = read_integer(rest_, 8, 8);
  }
  if (rest_.size() < header || size < header) return {};
  const ByteSpan whole = bytes(std::min<uint64_t>(size, rest_.size()));
  return Box{as_text(whole.subspan(4, 4)), whole.subspan(header), whole.size() < size};
}

}  // namespace tessera::formats::heif
