#include "codec/writers/jpeg/jpeg_draft.h"

#include "codec/formats/envelope/envelope.h"
#include "codec/formats/gain_map/settle.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/segments.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/repack.h"
#include "codec/writers/jpeg/jpeg_search.h"

namespace tessera::writers {
namespace {

using formats::Envelope;
using formats::Geometry;

std::string metadata_in_the_way(const Envelope& envelope, const JpegPlan& plan,
                                size_t profile_bytes) {
  const auto limit = plan.target->max_bytes;
  if (!limit || envelope.added_bytes() < *limit / 10) return "";
  const std::string text = " Metadata takes " + std::to_string(envelope.added_bytes()) + " bytes";
  if (plan.metadata == MetadataPolicy::kStrip ||
      envelope.added_bytes() < profile_bytes + *limit / 20) {
    return text + ", for the colour profile.";
  }
  const std::string video =
      envelope.video_bytes() == 0
          ? ""
          : ", " + std::to_string(envelope.video_bytes()) + " of them for the motion video";
  return text + video + "; `MetadataPolicy::kStrip` leaves all but the colour profile out.";
}

JpegDraft wrapped(Bytes stream, const Envelope& envelope, const Geometry& geometry) {
  JpegDraft draft;
  draft.file = envelope.wrap(std::move(stream));
  draft.metadata_bytes = envelope.added_bytes();
  draft.geometry = geometry;
  draft.warnings = envelope.warnings();
  return draft;
}

// The picture's metadata won't do: its profile may have been applied to the pixels.
JpegDraft wrapped_as_uploaded(Bytes stream, const PicturePlan& picture,
                              const formats::EnvelopeSettings& settings, const Executor& executor) {
  Warnings warnings;
  formats::Metadata metadata = formats::read_jpeg_metadata(picture.upload, warnings);
  if (picture.hdr == HdrPolicy::kDrop) formats::gain_map::forget(metadata);
  if (picture.info.channels == 3) formats::metadata::supply_implied_profile(metadata);
  JpegDraft draft =
      wrapped(std::move(stream), Envelope(metadata, settings, executor), settings.geometry);
  draft.stored_profile = metadata.icc;
  draft.warnings.insert(draft.warnings.begin(), warnings.begin(), warnings.end());
  return draft;
}

void describe_as_source(JpegDraft& draft, const JpegPlan& plan, const jpeg::SourceInfo& source) {
  draft.channels = plan.channels();
  draft.quality = source.quality;
  draft.subsampling = source.subsampling;
  if (swaps_axes(draft.geometry.applied)) {
    const auto turned = jpeg::describe_source(draft.file, Orientation::kUpright);
    if (turned) draft.subsampling = turned->subsampling;
  }
  draft.lossless = true;
}

Attempt encoded(const JpegPlan& plan, const formats::Picture& picture, Spectra spectra,
                const Executor& executor) {
  const ImageView image = picture.pixels.view();
  const Envelope envelope(picture.metadata, {plan.metadata, plan.picture.geometry}, executor);
  FoundJpeg found;
  if (plan.target) {
    search::Target target = *plan.target;
    target.added_bytes = envelope.added_bytes();
    found = search_jpeg(image, plan.encode, target, spectra, executor);
  } else {
    found.encoded = jpeg::encode(image, plan.encode, executor);
  }
  if (const auto& error = found.shortfall) {
    return Error(error->kind(), error->code(),
                 error->what() + metadata_in_the_way(envelope, plan, picture.metadata.icc.size()));
  }
  JpegDraft draft = wrapped(std::move(found.encoded.stream), envelope, plan.picture.geometry);
  draft.channels = image.channels;
  draft.quality = found.encoded.quality;
  draft.subsampling = subsampling_name(found.encoded.subsampling);
  draft.huffman = found.encoded.huffman;
  draft.progressive = found.encoded.progressive;
  return draft;
}

}  // namespace

Attempt encode_draft(const JpegPlan& plan, const formats::Picture& picture,
                     const Executor& executor) {
  return encoded(plan, picture, spectra_for(picture.pixels.size(), plan.encode), executor);
}

// It is seldom needed, so no job reserves the memory that would make it quick.
Attempt lowered_draft(const JpegPlan& plan, const formats::Picture& picture,
                      const Executor& executor) {
  JpegPlan lowered = plan;
  lowered.target = {.max_bytes = plan.picture.upload.size()};
  lowered.encode.huffman = plan.encode.huffman.value_or(Huffman::kOptimized);
  return encoded(lowered, picture, Spectra::kOnDemand, executor);
}

Attempt repack_draft(const JpegPlan& plan, const Executor& executor) {
  const jpeg::EncodeSettings& asked = plan.encode;
  const bool fast = asked.effort == jpeg::Effort::kFast;
  const bool may_turn = plan.may_turn_blocks();
  const jpeg::RepackSettings settings = {
      plan.picture.decoding.limits, fast ? asked.progressive.value_or(false) : asked.progressive,
      asked.huffman.value_or(jpeg::Huffman::kOptimized),
      may_turn ? plan.picture.geometry.applied : Orientation::kUpright,
      plan.keeping == Keeping::kAlways || asked.effort == jpeg::Effort::kMax};
  auto attempt = jpeg::try_repack(plan.picture.upload, settings, executor);
  if (const Error* obstacle = std::get_if<Error>(&attempt)) return *obstacle;
  auto& repacked = std::get<jpeg::Repacked>(attempt);

  const bool turned = may_turn && repacked.oriented;
  const Geometry geometry = turned ? plan.picture.geometry : plan.picture.geometry.only_stated();
  JpegDraft draft = wrapped_as_uploaded(std::move(repacked.stream), plan.picture,
                                        {plan.metadata, geometry, !fast}, executor);
  describe_as_source(draft, plan, *plan.source);
  draft.huffman = settings.huffman;
  draft.progressive = repacked.progressive;
  return draft;
}

JpegDraft original_draft(const JpegPlan& plan, const Executor& executor) {
  const ByteSpan upload = plan.picture.upload;
  const Geometry geometry = plan.picture.geometry.only_stated();
  JpegDraft draft = wrapped_as_uploaded(formats::metadata::bare_image(upload), plan.picture,
                                        {plan.metadata, geometry}, executor);
  // Rewriting the metadata can cost a few bytes, and then the upload itself is the best answer.
  if (draft.file.size() > upload.size() && !plan.picture.reoriented() &&
      plan.metadata == MetadataPolicy::kKeep &&
      (plan.picture.conversion.keeps_gain_map || !plan.picture.info.gain_map)) {
    draft.metadata_bytes -= std::min(draft.metadata_bytes, draft.file.size() - upload.size());
    draft.file.assign(upload.begin(), upload.end());
    draft.warnings.clear();
  }
  describe_as_source(draft, plan, *plan.source);
  draft.progressive = plan.source->progressive;
  return draft;
}

}  // namespace tessera::writers
