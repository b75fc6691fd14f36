#pragma once

#include "api/compress_options.h"
#include "api/load.h"
#include "codec/jpeg/source.h"

namespace tessera::api {

// An upload's quality is only a guess from its tables, good to about this.
inline constexpr int kQualityMargin = 5;

// All that the options and the upload's headers settle about one JPEG result.
struct JpegPlan {
  LoadPlan load;
  JpegSettings settings;
  std::optional<jpeg::SourceInfo> source;  // if the upload's coefficients can be repacked

  // A JPEG that isn't resized never comes back larger.
  bool must_not_grow() const {
    return load.info.format == formats::Format::kJpeg && !load.geometry.resized();
  }

  // Turned blocks decode to slightly different samples.
  bool needs_exact_samples() const { return settings.lossless || settings.has_floor(); }

  // metadata=strip leaves no tag to state an orientation, unless nothing else will do.
  bool must_be_upright() const {
    return settings.metadata == formats::MetadataPolicy::kStrip && !needs_exact_samples();
  }

  // Whether every viewer opens the upload's own scans, and they are of the kind asked for.
  bool scans_can_stay() const {
    return source && !source->arithmetic &&
           settings.encode.progressive.value_or(source->progressive) == source->progressive;
  }

  // Repacking takes twice the memory of encoding, and four times with full chroma. A job doesn't
  // reserve that if its result will seldom grow, and falls back on the upload's own scans instead.
  bool may_repack() const;
};

// Throws invalid_option if lossless=true can't be honoured for this upload.
JpegPlan plan_jpeg(const LoadPlan& load, const JpegSettings& settings);

// Upper estimates, in bytes.
struct JpegMemory {
  size_t file = 0;    // the result
  size_t loaded = 0;  // from encoding to reviewing, the loaded image and the result included
  size_t peak = 0;    // loading too
};

JpegMemory jpeg_memory(const JpegPlan& plan, size_t threads);

std::string subsampling_name(jpeg::Subsampling subsampling);

}  // namespace tessera::api
