#pragma once

#include "codec/formats/metadata/policy.h"
#include "codec/jpeg/source.h"
#include "codec/search/target.h"
#include "codec/writers/writer.h"

namespace tessera::writers {

// The ways to make a JPEG result. choose_draft tries no other than those that the plan lists, and
// jpeg_memory allows for each of them.
struct Candidates {
  bool encoded = false;   // from the picture, as the settings ask
  bool repacked = false;  // the upload's coefficients, coded afresh
  bool original = false;  // the upload's own scans
  bool lowered = false;   // from the picture, at the best quality that is no larger than the upload
};

// When the upload's own data is taken in place of an encoding.
enum class Keeping {
  kNever,
  kIfEncodingGrows,  // or misses a floor
  kIfNearlyAsSmall,  // that too, and whenever encoding would save only a few percent
  kIfWithinUpload,   // without encoding at all, since the target is no tighter than the upload
  kIfUprightWithinUpload,  // without encoding at all, since more quality is asked than it has
  kIfUpright,              // without encoding at all, since it is only to be turned
  kAlways,
};

// All that the settings and the upload's headers settle about one JPEG result.
struct JpegPlan {
  PicturePlan picture;
  jpeg::EncodeSettings encode;
  std::optional<search::Target> target;
  MetadataPolicy metadata = MetadataPolicy::kKeep;
  std::optional<jpeg::SourceInfo> source = {};  // if the upload's coefficients can be repacked
  Candidates candidates = {};
  Keeping keeping = Keeping::kNever;
  bool prefers_original = false;  // to repacking, which could gain little
  bool repacks_in_bands = false;

  int channels() const { return picture.format().colours; }
  bool has_floor() const { return target && target->has_floor(); }

  // Turned blocks decode to slightly different samples.
  bool needs_exact_samples() const { return keeping == Keeping::kAlways || has_floor(); }

  bool may_turn_blocks() const {
    return !needs_exact_samples() || (picture.reoriented() && !has_floor());
  }

  // Stripping leaves no tag to state an orientation, and whoever asks for a turn wants the pixels
  // turned, unless nothing else will do.
  bool must_be_upright() const {
    return (!formats::keeps_descriptions(metadata) || picture.reoriented()) &&
           !needs_exact_samples();
  }
};

// Throws kInvalidArgument for settings that contradict each other.
void check_jpeg_settings(const Settings& settings);

// Throws kInvalidArgument if `lossless` can't be honoured for this upload.
JpegPlan plan_jpeg(const PicturePlan& picture, const Settings& settings);

WriteMemory jpeg_memory(const JpegPlan& plan);

}  // namespace tessera::writers
