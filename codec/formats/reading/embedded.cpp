#include "codec/formats/reading/embedded.h"

#include <algorithm>

#include "codec/formats/metadata/notes.h"

namespace tessera::formats {

Bytes exif_within(ByteSpan payload) {
  using namespace std::string_view_literals;
  const std::string_view start = as_text(payload).substr(0, 256);
  const size_t header = std::min(start.find("II*\0"sv), start.find("MM\0*"sv));
  if (header != std::string_view::npos) payload = payload.subspan(header);
  return {payload.begin(), payload.end()};
}

std::string xmp_within(ByteSpan payload) {
  return std::string(as_text(payload).substr(0, as_text(payload).find_last_not_of('\0') + 1));
}

void note_uncarried(std::string_view what, Metadata& metadata) {
  metadata::leave_out(std::string(what), metadata);
}

}  // namespace tessera::formats
