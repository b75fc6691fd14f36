#pragma once

#include "codec/archive/scans/coded_image.h"

namespace tessera::archive {

struct Headers {
  Frame frame;
  std::vector<Scan> scans;
  std::vector<Extent> data;    // by scan: its entropy-coded bytes, up to the next marker
  std::vector<Extent> tables;  // that the scans use
  bool complete = true;        // it didn't stop at a frame, table or scan that we can't model
};

// Reads the JPEG whose start marker is at `start`, for as long as it is one that we can model:
// within the limits, Huffman-coded, and with scans that send each bit of a coefficient once and in
// order. It never fails, but may find no scans.
Headers read_headers(ByteSpan file, size_t start, const ImageLimits& limits);

// The body of the file's first frame header, of any coding process. Empty if there is none.
Extent find_frame_header(ByteSpan file);

}  // namespace tessera::archive
