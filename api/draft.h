#pragma once

#include "api/jpeg_plan.h"

namespace tessera::api {

// A finished JPEG file, metadata and all, that has yet to be chosen and checked.
struct Draft {
  Bytes file;
  size_t metadata_bytes = 0;
  formats::Geometry geometry;
  int channels = 0;
  int quality = 0;
  std::string subsampling;
  std::optional<jpeg::Huffman> huffman;  // unknown for the upload's own scans
  bool progressive = false;
  bool lossless = false;
  Warnings warnings;  // a lossless draft owes nothing to the loaded photo, and has all of them
};

// From the loaded photo's pixels.
Draft encode_draft(const JpegPlan& plan, const formats::Photo& photo, const Executor& executor);

// From the upload's coefficients; the plan has a source. Unless the plan needs exact samples,
// its blocks are turned upright where their grid allows.
Draft repack_draft(const JpegPlan& plan, const Executor& executor);

// The upload's own scans; the plan has a source.
Draft original_draft(const JpegPlan& plan, const Executor& executor);

}  // namespace tessera::api
