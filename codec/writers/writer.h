#pragma once

#include <any>
#include <functional>
#include <memory>
#include "codec/plan/given_settings.h"
#include "codec/plan/picture_plan.h"
#include "tessera/tessera.h"

namespace tessera::writers {

// A finished file, metadata and all, that has yet to be checked.
struct Draft {
  Bytes file;
  Size size;  // as displayed
  int channels = 0;
  ReportFields details = {};
  Warnings warnings = {};  // of what the file leaves out
  // True if it was made from the upload's own data, so that the picture's warnings don't apply.
  bool bypasses_picture = false;
  std::any notes = {};  // from `write` to `check`
};

// As much as Settings::verify and Settings::metrics ask for.
struct Findings {
  std::optional<CrossCheck> cross_check = {};
  std::optional<metrics::Fidelity> fidelity = {};
  std::optional<BitsReport> bits = {};
};

// Upper estimates, in bytes, beside the upload, the picture and its metadata.
struct WriteMemory {
  size_t file = 0;
  size_t peak = 0;  // while writing and checking, the file included
};

// A writer's part of the plan, for one result.
class Writing {
 public:
  virtual ~Writing() = default;

  // If not, the upload needn't be decoded, and the picture may be empty.
  virtual bool needs_picture() const { return true; }

  virtual WriteMemory memory() const = 0;

  // The picture is upright, resized and converted to what the writer carries.
  virtual Draft write(const formats::Picture& picture, const Executor& executor) const = 0;

  // Decodes the draft, and measures it against the picture, which is the writer's to use up.
  virtual Findings check(const Draft& draft, formats::Picture& picture,
                         const Executor& executor) const = 0;
};

// What a format can hold. The pipeline converts the picture to that, with a warning for each loss.
struct Carries {
  bool alpha = false;
  int bits = 8;
  bool hdr_samples = false;  // PQ and HLG
  int largest_side = 65'535;
  bool gain_map = false;
};

// One row of the table in codec/pipeline/writer_table.cpp.
struct Writer {
  OutputFormat format;
  Carries carries;
  // Those of codec_setting_names that it honours. The rest are refused.
  SettingNames takes;
  // Quick. Throws for an upload that these settings can't be honoured for.
  std::function<std::unique_ptr<Writing>(const PicturePlan& picture, const Settings& settings)>
      plan;
  // Optional. Throws kInvalidArgument for settings that contradict each other.
  std::function<void(const Settings& settings)> check_settings = {};
  // Optional, for a writer that needs no picture: takes the place of the decoder's probe, so that
  // it can be given uploads that no decoder reads.
  formats::PhotoInfo (*probe)(ByteSpan upload) = nullptr;
};

// Writer::plan for a Writing that is constructed from those two.
template <typename Kind>
std::unique_ptr<Writing> plan_as(const PicturePlan& picture, const Settings& settings) {
  return std::make_unique<Kind>(picture, settings);
}

// `others`, with `max_bytes` and every floor: what a writer takes if it uses the search.
inline SettingNames with_targets(SettingNames others) {
  for (const std::string_view name : target_setting_names()) others.push_back(name);
  return others;
}

// As reports give them.
std::string subsampling_name(Subsampling subsampling);
std::string effort_name(Effort effort);

// Throws crosscheck_failed unless the check passed or wasn't made.
void require_passed(const std::optional<CrossCheck>& check);

// For a format with no place for metadata: the warning that `file`, such as "A .tsr file", left it
// out. Empty if there was none, or if the settings strip it.
Warnings metadata_left_out(std::string_view file, const formats::Metadata& metadata,
                           const Settings& settings);

}  // namespace tessera::writers
