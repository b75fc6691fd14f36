#pragma once

#include <atomic>

#include "codec/archive/model/priors.h"
#include "codec/archive/scans/scan_writer.h"
#include "codec/base/executor.h"

// One strip, from its Huffman codes to the model's and back.
namespace tessera::archive {

// An image's tables, read from the file's literals.
struct ImageTables {
  ImageTables(ByteSpan file, const CodedImage& image);

  std::vector<Steps> steps;      // by component
  std::vector<ScanCodes> codes;  // by scan
};

struct StripJob {
  const CodedImage& image;
  const ImageTables& tables;
  size_t strip;
  const Priors& priors;
  const Executor& executor;
};

struct PackedStrip {
  std::vector<Bytes> notes;  // by scan
  Bytes coefficients;
};

// Takes the bytes that it makes from `allowance`, which an image's strips share, and gives up once
// that is negative.
PackedStrip pack_strip(ByteSpan file, const StripJob& job, std::atomic<int64_t>& allowance);

// Throws damaged_stream.
void restore_strip(std::span<uint8_t> file, const StripJob& job);

// What either needs beside the file and the result.
size_t strip_memory(const Frame& frame, size_t scans);
size_t tables_memory(size_t scans);

}  // namespace tessera::archive
