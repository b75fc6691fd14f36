#pragma once

#include <memory>
#include <vector>

#include "codec/base/buffer.h"
#include "codec/base/bytes.h"
#include "codec/image/limits.h"
#include "codec/jpeg/core/frame.h"
#include "codec/jpeg/decoder/decoding_table.h"

namespace tessera::jpeg {

struct ScanComponent {
  int index = 0;
  std::shared_ptr<const DecodingTable> dc;  // null where the scan doesn't use one
  std::shared_ptr<const DecodingTable> ac;
};

struct Scan {
  std::vector<ScanComponent> components;
  ScanBand band;
  int restart_interval = 0;               // in MCUs; 0 for none
  std::vector<uint32_t> interval_bounds;  // offsets into ParsedStream::data
};

// A stream's headers, checked, and its scans' data without stuffing or restart markers.
struct ParsedStream {
  Frame frame;
  bool progressive = false;
  std::vector<Scan> scans;
  Buffer<uint8_t> data;
  size_t metadata_bytes = 0;
  size_t scan_bytes = 0;  // as stored
};

// For a stream that we wrote, whose size was judged when its source was read.
inline constexpr ImageLimits kOwnStreamLimits = {.max_pixels = UINT64_MAX, .max_side = 65535};

// Throws unless the scans together code every bit of every coefficient exactly once.
ParsedStream parse_stream(ByteSpan stream, const ImageLimits& limits);

}  // namespace tessera::jpeg
