#pragma once

#include "codec/pipeline/auto_codec.h"
#include "codec/writers/writer.h"

namespace tessera {

// One result.
struct OutputPlan {
  Settings settings;
  PicturePlan picture;
  const writers::Writer* writer = nullptr;
  std::shared_ptr<const writers::Writing> writing;
  std::vector<size_t> places;  // of the settings that it answers: several may come out alike
  Applies applies = Applies::kAlways;

  bool is_made(bool transparent) const {
    return applies != (transparent ? Applies::kIfOpaque : Applies::kIfTransparent);
  }
  bool needs_picture() const { return settings.placeholder || writing->needs_picture(); }
};

// Every decision that the headers and the settings allow, made once.
struct Plan {
  // They share one decode. The largest is last, so that it can use the decoded pixels up.
  std::vector<OutputPlan> outputs;
  size_t results = 0;

  const PicturePlan& shared() const { return outputs.back().picture; }
  bool needs_picture() const;
};

// The upload is read once, so it must be within the limits of all.
ImageLimits strictest_limits(std::span<const Settings> settings);

// By the decoder, unless the one writer that is wanted has a probe of its own.
ProbedUpload probe_for(ByteSpan upload, std::span<const Settings> settings,
                       const formats::Decoder& decoder);

// `settings` isn't empty, and each has passed check_settings.
Plan make_plan(const ProbedUpload& upload, std::span<const Settings> settings, size_t threads);

// The same result, of the same size, from another part of the picture.
OutputPlan with_geometry(OutputPlan plan, const formats::Geometry& geometry);

// Upper estimates, in bytes.
struct PlanMemory {
  size_t files = 0;
  size_t peak = 0;
};

PlanMemory memory_of(const Plan& plan);

}  // namespace tessera
