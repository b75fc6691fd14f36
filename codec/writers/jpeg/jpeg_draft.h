#pragma once

#include <variant>
#include "codec/writers/jpeg/jpeg_plan.h"

namespace tessera::writers {

// A finished JPEG file, metadata and all, that has yet to be chosen and checked.
struct JpegDraft {
  Bytes file;
  size_t metadata_bytes = 0;
  formats::Geometry geometry;
  int channels = 0;
  int quality = 0;
  std::string subsampling;
  std::optional<Huffman> huffman;  // unknown for the upload's own scans
  bool progressive = false;
  bool lossless = false;
  Bytes stored_profile;  // of a lossless draft
  Warnings warnings;     // a lossless draft owes nothing to the picture, and has all of them
};

// A draft, or why this way can't give one. The error is thrown only if no other way can.
using Attempt = std::variant<JpegDraft, Error>;

// From the picture's pixels, as the settings ask.
Attempt encode_draft(const JpegPlan& plan, const formats::Picture& picture,
                     const Executor& executor);

// The same, at the best quality that is no larger than the upload.
Attempt lowered_draft(const JpegPlan& plan, const formats::Picture& picture,
                      const Executor& executor);

// From the upload's coefficients; the plan has a source. Unless the plan needs exact samples,
// its blocks are turned upright where their grid allows.
Attempt repack_draft(const JpegPlan& plan, const Executor& executor);

// The upload's own scans; the plan has a source.
JpegDraft original_draft(const JpegPlan& plan, const Executor& executor);

}  // namespace tessera::writers
