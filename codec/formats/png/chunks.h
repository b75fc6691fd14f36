#pragma once

#include <vector>

#include "codec/base/bytes.h"

namespace tessera::formats::png {

struct Chunk {
  ByteSpan whole;  // length, type, data and checksum

  std::string_view type() const { return as_text(whole.subspan(4, 4)); }
  ByteSpan data() const { return whole.subspan(8, whole.size() - 12); }
  bool checksum_matches() const;
};

// A PNG file, sorted into what makes the pixels and what describes them.
struct Chunks {
  // A smaller PNG in pieces, with only IHDR, PLTE, tRNS, IDAT and IEND. libspng reads this, so a
  // faulty or enormous ancillary chunk can't cost the picture.
  std::vector<ByteSpan> pixel_stream;
  std::vector<Chunk> ancillary;
  bool has_transparency = false;
  bool cut_off = false;  // the file ends before IEND
};

// Throws if there can't be a picture in the file.
Chunks sort_chunks(ByteSpan file);

}  // namespace tessera::formats::png
