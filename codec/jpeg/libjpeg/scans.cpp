#include "codec/jpeg/libjpeg/scans.h"

#include <cstring>

#include "codec/jpeg/core/trailers.h"

namespace tessera::jpeg {
namespace {

constexpr uint8_t kEndOfImage = 0xD9;
constexpr uint8_t kStartOfScan = 0xDA;

// A stuffed zero, TEM, a restart marker or a fill byte.
bool stands_alone(uint8_t code) { return code <= 1 || (code & 0xF8) == 0xD0 || code == 0xFF; }

// DHT, DAC, SOS, DQT, DNL, DRI, APPn and COM (T.81 table B.1).
bool may_follow_scan(uint8_t code) {
  return code == 0xC4 || code == 0xCC || (code >= kStartOfScan && code <= 0xDD) ||
         (code & 0xF0) == 0xE0 || code == 0xFE;
}

ScanExtent follow_markers(ByteSpan data) {
  int scans = 1;
  size_t at = 0;
  while (at + 1 < data.size()) {
    const void* found = std::memchr(&data[at], 0xFF, data.size() - at - 1);
    if (found == nullptr) break;
    at = static_cast<const uint8_t*>(found) - data.data();
    const uint8_t code = data[at + 1];
    if (stands_alone(code)) {
      ++at;
      continue;
    }
    if (code == kEndOfImage) return {at + 2, scans};
    if (!may_follow_scan(code) || data.size() - at < 4) return {at, scans};
    const size_t length = 2 + (data[at + 2] << 8 | data[at + 3]);
    if (length > data.size() - at) return {at, scans};
    scans += code == kStartOfScan ? 1 : 0;
    at += length;
  }
  return {data.size(), scans};
}

}  // namespace

ScanExtent measure_scans(ByteSpan data) {
  data = data.first(data.size() - find_samsung_trailer(data).bytes);
  const ScanExtent extent = follow_markers(data);
  const ByteSpan image = data.first(extent.bytes);
  if (as_text(image).ends_with("\xFF\xD9")) return extent;
  return follow_markers(image.first(find_video_start(image)));
}

}  // namespace tessera::jpeg
