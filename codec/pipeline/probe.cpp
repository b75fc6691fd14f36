#include <algorithm>

#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/facts.h"
#include "codec/formats/metadata/trailer.h"
#include "codec/plan/picture_plan.h"
#include "tessera/tessera.h"

namespace tessera {
namespace {

Probe describe(const ProbedUpload& upload, const ImageLimits& limits) {
  const formats::PhotoInfo& info = upload.info;
  const formats::Metadata metadata = upload.decoder->read_metadata(upload.file, limits);
  formats::Facts facts = formats::facts_in(metadata);
  const auto unsent = formats::metadata::promised_beyond(upload.file);
  return {.format = std::string(formats::format_name(info.format)),
          .size = oriented_size(info.size, info.orientation),
          .orientation = info.orientation,
          .bit_depth = info.bits,
          .alpha = info.alpha,
          .hdr = info.hdr_samples || info.gain_map || unsent.gain_map,
          .motion = !metadata.video.empty() || unsent.video,
          .frames = info.frames,
          .profile = std::move(facts.profile),
          .taken = std::move(facts.taken),
          .camera = std::move(facts.camera),
          .has_location = facts.has_location};
}

// The reader's own estimate covers metadata that is inflated or copied, but its pixels too.
size_t memory_of(const ProbedUpload& upload) {
  constexpr size_t kMostInflated = size_t{64} << 20;
  const formats::EnvelopeMemory parsed =
      formats::envelope_memory(upload.file, upload.info, {MetadataPolicy::kStrip, {}}, 1);
  return parsed.held + parsed.working +
         std::min(upload.info.decoder_bytes, kMostInflated + upload.file.size());
}

}  // namespace

Task<Probe> plan_probe(ByteSpan upload, const ImageLimits& limits) {
  const ProbedUpload probed = probe_upload(upload, limits);
  // No pixel is decoded, so none counts towards the time that it will take.
  return {0, memory_of(probed), 0,
          [probed, limits](const Executor&) { return describe(probed, limits); }};
}

}  // namespace tessera
