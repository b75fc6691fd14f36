#pragma once

#include <optional>

#include "codec/base/error.h"
#include "codec/formats/metadata/policy.h"
#include "codec/formats/picture/geometry.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats {

struct EnvelopeSettings {
  MetadataPolicy policy = MetadataPolicy::kKeep;
  Geometry geometry;
  bool repack_gain_map = false;  // slower and smaller, for a lossless result
};

// All that goes round a bare JPEG stream to make the finished file: the upload's metadata, made
// true of the result, and the gain map and video that follow the image.
class Envelope {
 public:
  // The upload must outlive it.
  Envelope(const Metadata& metadata, const EnvelopeSettings& settings, const Executor& executor);

  // By how much wrap lengthens a stream that starts with a plain JFIF segment.
  size_t added_bytes() const;
  size_t video_bytes() const { return video_preamble_.size() + video_.size(); }

  // What was left out without being asked for.
  const Warnings& warnings() const { return warnings_; }

  Bytes wrap(Bytes stream) const;

 private:
  void add_profile(ByteSpan icc);
  void add_descriptions(const Metadata& metadata, const EnvelopeSettings& settings,
                        const Executor& executor);
  void take_video(const Metadata& metadata, const EnvelopeSettings& settings);

  std::optional<Bytes> jfif_;  // replaces the stream's own, and may be empty
  Bytes segments_;
  Bytes gain_map_;
  ByteSpan video_preamble_;
  ByteSpan video_;
  Warnings warnings_;
};

struct EnvelopeMemory {
  size_t held = 0;     // by the upload's Metadata and an Envelope
  size_t working = 0;  // more while an Envelope is made
  size_t added = 0;    // to the finished file
};

// Upper estimates, from a quick look at the upload.
EnvelopeMemory envelope_memory(ByteSpan upload, const PhotoInfo& info,
                               const EnvelopeSettings& settings, size_t threads);

}  // namespace tessera::formats
