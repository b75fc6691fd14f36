#pragma once

#include <optional>
#include <string>

#include "codec/image/orientation.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

// What the headers of an uploaded JPEG say about how it was coded.
struct SourceInfo {
  std::string subsampling;  // "444", "422", "420", "440", "411", "410" or "other"; grey is "444"
  int quality = 0;          // the nearest on libjpeg's scale
  bool progressive = false;
  bool arithmetic = false;
  // For pixels decoded at full size and then oriented. Absent if that moves the block grid.
  std::optional<SourceQuantization> quantization;
  Huffman huffman = Huffman::kOptimized;  // any tables but the standard's
};

// Absent unless `file` is an 8-bit grey or YCbCr JPEG, which is what repack takes.
std::optional<SourceInfo> describe_source(ByteSpan file, Orientation orientation);

}  // namespace tessera::jpeg
