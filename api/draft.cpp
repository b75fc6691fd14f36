#include "api/draft.h"

#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/segments.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/repack.h"

namespace tessera::api {
namespace {

using formats::Envelope;
using formats::Geometry;

std::string metadata_in_the_way(const Envelope& envelope, const JpegSettings& settings,
                                size_t profile_bytes) {
  const auto limit = settings.target->max_bytes;
  if (!limit || envelope.added_bytes() < *limit / 10) return "";
  const std::string text = " Metadata takes " + std::to_string(envelope.added_bytes()) + " bytes";
  if (settings.metadata == formats::MetadataPolicy::kStrip ||
      envelope.added_bytes() < profile_bytes + *limit / 20) {
    return text + ", for the colour profile.";
  }
  const std::string video =
      envelope.video_bytes() == 0
          ? ""
          : ", " + std::to_string(envelope.video_bytes()) + " of them for the motion video";
  return text + video + "; metadata=strip leaves all but the colour profile out.";
}

jpeg::Encoded encode_for_target(const formats::Photo& photo, const Envelope& envelope,
                                const JpegSettings& settings, const Executor& executor) {
  jpeg::Target target = *settings.target;
  target.added_bytes = envelope.added_bytes();
  try {
    return jpeg::encode_to_target(photo.pixels, settings.encode, target, executor);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnprocessable) throw;
    throw Error(error.kind(), error.code(),
                error.what() + metadata_in_the_way(envelope, settings, photo.metadata.icc.size()));
  }
}

Draft wrapped(Bytes stream, const Envelope& envelope, const Geometry& geometry) {
  Draft draft;
  draft.file = envelope.wrap(std::move(stream));
  draft.metadata_bytes = envelope.added_bytes();
  draft.geometry = geometry;
  draft.warnings = envelope.warnings();
  return draft;
}

// A loaded photo's metadata won't do: its profile may have been applied to the pixels.
Draft wrapped_as_uploaded(Bytes stream, ByteSpan upload, const formats::EnvelopeSettings& settings,
                          const Executor& executor) {
  Warnings warnings;
  const formats::Metadata metadata = formats::read_jpeg_metadata(upload, warnings);
  Draft draft =
      wrapped(std::move(stream), Envelope(metadata, settings, executor), settings.geometry);
  draft.warnings.insert(draft.warnings.begin(), warnings.begin(), warnings.end());
  return draft;
}

void describe_as_source(Draft& draft, const JpegPlan& plan, const jpeg::SourceInfo& source) {
  draft.channels = plan.load.channels();
  draft.quality = source.quality;
  draft.subsampling = source.subsampling;
  if (swaps_axes(draft.geometry.applied)) {
    const auto turned = jpeg::describe_source(draft.file, Orientation::kUpright);
    if (turned) draft.subsampling = turned->subsampling;
  }
  draft.lossless = true;
}

}  // namespace

Draft encode_draft(const JpegPlan& plan, const formats::Photo& photo, const Executor& executor) {
  const JpegSettings& settings = plan.settings;
  const Envelope envelope(photo.metadata, {settings.metadata, plan.load.geometry}, executor);
  jpeg::Encoded encoded = settings.target ? encode_for_target(photo, envelope, settings, executor)
                                          : jpeg::encode(photo.pixels, settings.encode, executor);
  Draft draft = wrapped(std::move(encoded.stream), envelope, plan.load.geometry);
  draft.channels = photo.pixels.channels();
  draft.quality = encoded.quality;
  draft.subsampling = subsampling_name(encoded.subsampling);
  draft.huffman = encoded.huffman;
  draft.progressive = encoded.progressive;
  return draft;
}

Draft repack_draft(const JpegPlan& plan, const Executor& executor) {
  const jpeg::EncodeSettings& asked = plan.settings.encode;
  const bool fast = asked.effort == jpeg::Effort::kFast;
  const bool may_turn = !plan.needs_exact_samples();
  const jpeg::RepackSettings settings = {
      plan.load.read.limits, fast ? asked.progressive.value_or(false) : asked.progressive,
      asked.huffman.value_or(jpeg::Huffman::kOptimized),
      may_turn ? plan.load.info.orientation : Orientation::kUpright,
      plan.settings.lossless || asked.effort == jpeg::Effort::kMax};
  jpeg::Repacked repacked = jpeg::repack(plan.load.upload, settings, executor);

  const bool turned = may_turn && repacked.oriented;
  const Geometry geometry = turned ? plan.load.geometry : Geometry::as_stored(plan.load.info);
  Draft draft = wrapped_as_uploaded(std::move(repacked.stream), plan.load.upload,
                                    {plan.settings.metadata, geometry, !fast}, executor);
  describe_as_source(draft, plan, *plan.source);
  draft.huffman = settings.huffman;
  draft.progressive = repacked.progressive;
  return draft;
}

Draft original_draft(const JpegPlan& plan, const Executor& executor) {
  const ByteSpan upload = plan.load.upload;
  const Geometry geometry = Geometry::as_stored(plan.load.info);
  Draft draft = wrapped_as_uploaded(formats::metadata::bare_image(upload), upload,
                                    {plan.settings.metadata, geometry}, executor);
  // Rewriting the metadata can cost a few bytes, and then the upload itself is the best answer.
  if (draft.file.size() > upload.size() &&
      plan.settings.metadata == formats::MetadataPolicy::kKeep) {
    draft.metadata_bytes -= std::min(draft.metadata_bytes, draft.file.size() - upload.size());
    draft.file.assign(upload.begin(), upload.end());
    draft.warnings.clear();
  }
  describe_as_source(draft, plan, *plan.source);
  draft.progressive = plan.source->progressive;
  return draft;
}

}  // namespace tessera::api
