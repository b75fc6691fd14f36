#pragma once

#include <variant>

#include "codec/base/error.h"
#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/image/limits.h"
#include "codec/image/orientation.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

struct RepackSettings {
  ImageLimits limits = {};
  std::optional<bool> progressive = {};  // unset: whichever is smaller
  Huffman huffman = Huffman::kOptimized;
  // Applied to the blocks if they can be moved without loss; see Repacked::oriented.
  Orientation orientation = Orientation::kUpright;
  bool exhaustive = true;  // false chooses progressive scans from a smaller sample
};

struct Repacked {
  Bytes stream;  // JFIF with no metadata
  bool progressive = false;
  bool oriented = false;  // if not, the file must go on stating its orientation
};

// The same coefficients in the fewest bytes. describe_source must accept `file`.
Repacked repack(ByteSpan file, const RepackSettings& settings, const Executor& executor);

// The same, but returns not_repackable for a caller that has another way. Damage is still thrown.
std::variant<Repacked, Error> try_repack(ByteSpan file, const RepackSettings& settings,
                                         const Executor& executor);

// An upper estimate of what repack needs beside the file, its result included. `in_bands` is what
// reads_in_bands says of the file.
size_t repack_memory(Size size, int channels, size_t file_bytes,
                     Subsampling subsampling = Subsampling::k444, bool in_bands = false);

}  // namespace tessera::jpeg
