#include <algorithm>
#include "codec/formats/colour/reconcile.h"
#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/jpeg/encoder/encoder_memory.h"
#include "codec/jpeg/repack.h"
#include "codec/jpeg/review.h"
#include "codec/writers/jpeg/jpeg_plan.h"
#include "codec/writers/jpeg/jpeg_search.h"

namespace tessera::writers {
namespace {

jpeg::Frame finest_frame(const JpegPlan& plan) {
  return {plan.picture.size(), plan.channels(), jpeg::finest_subsampling(plan.encode)};
}

// The highest quality that the encoder is likely to be run at. Even noise reaches a modest score
// before 95, but any other floor may take it to the end of the scale.
int highest_quality(const JpegPlan& plan) {
  if (!plan.target) return plan.encode.quality;
  const auto is_modest = [](const search::Floor& floor) {
    return floor.metric->setting == "min_score" && floor.least <= 85;
  };
  return plan.has_floor() && std::ranges::all_of(plan.target->floors, is_modest) ? 95 : 100;
}

// The largest stream that is made.
size_t encoded_bytes(const JpegPlan& plan) {
  constexpr size_t kHeaderBytes = 1024;
  constexpr size_t kUnrehearsedBytes = size_t{2} << 20;  // a small picture's first trial is blind
  const jpeg::Frame frame = finest_frame(plan);
  const size_t upload = plan.picture.upload.size();
  // Sheer noise takes up to twice as much as any photo, and makes a large upload too.
  const size_t photo = jpeg::most_stream_bytes(frame, highest_quality(plan));
  const size_t noise = upload / 2 * frame.size.pixels() / plan.picture.info.size.pixels();
  size_t bytes = std::clamp(noise, photo, 2 * photo);
  // A search's trials stay near its limit.
  if (plan.target && !plan.has_floor()) {
    bytes =
        std::min(bytes, std::max(2 * std::min(*plan.target->max_bytes, bytes), kUnrehearsedBytes));
  }
  // A higher quality adds little to a JPEG but the rounding of its samples.
  if (plan.source) bytes = std::min(bytes, 2 * upload + jpeg::most_stream_bytes(frame, 95));
  return kHeaderBytes + bytes;
}

size_t search_bytes(const JpegPlan& plan, size_t stream) {
  const Size size = plan.picture.size();
  jpeg::EncodeSettings finest = plan.encode;
  finest.quality = 100;
  return jpeg_search_memory(size, plan.channels(), finest, spectra_for(size, finest), stream,
                            plan.picture.threads) +
         search::meters_memory(*plan.target, size.width);
}

// Whether the picture's samples may not be what the upload's own data decodes to.
bool may_differ_from_upload(const JpegPlan& plan) {
  if (plan.picture.geometry.turned() || plan.picture.colour.converts()) return true;
  Warnings warnings;
  Bytes icc = formats::read_jpeg_metadata(plan.picture.upload, warnings).icc;
  if (icc.empty()) return false;
  Pixels dot({1, 1}, {plan.channels()});
  std::fill_n(dot.row(0), plan.channels(), 0);
  formats::reconcile_profile(icc, dot, warnings);
  return icc.empty();
}

// One of ours with as many samples, or more.
jpeg::Subsampling subsampling_like(const jpeg::SourceInfo& source) {
  const std::string& name = source.subsampling;
  if (name == "420" || name == "410") return jpeg::Subsampling::k420;
  return name == "444" || name == "other" ? jpeg::Subsampling::k444 : jpeg::Subsampling::k422;
}

size_t encoding_bytes(const JpegPlan& plan, const formats::EnvelopeMemory& envelope) {
  const Size size = plan.picture.size();
  const size_t threads = plan.picture.threads;
  const size_t stream = encoded_bytes(plan);
  const size_t encoding =
      plan.target ? search_bytes(plan, stream)
                  : jpeg::encoder_memory(finest_frame(plan), plan.encode, stream, threads);
  const size_t reviewing =
      jpeg::review_memory(size, plan.channels(), jpeg::may_be_progressive(plan.encode),
                          jpeg::finest_subsampling(plan.encode));
  return std::max(
      {envelope.working, encoding, envelope.added + stream + std::max(stream, reviewing)});
}

// Its trials come near the upload's size, and it holds the best of them.
size_t lowering_bytes(const JpegPlan& plan) {
  jpeg::EncodeSettings settings = plan.encode;
  settings.huffman = settings.huffman.value_or(Huffman::kOptimized);
  const size_t upload = plan.picture.upload.size();
  return upload + jpeg::encoder_memory(finest_frame(plan), settings, upload, plan.picture.threads);
}

size_t keeping_bytes(const JpegPlan& plan, const jpeg::SourceInfo& source,
                     const formats::EnvelopeMemory& envelope) {
  const PicturePlan& picture = plan.picture;
  const size_t file = picture.upload.size();
  const Subsampling subsampling = subsampling_like(source);
  const size_t reviewing = jpeg::review_memory(
      picture.size(), plan.channels(), plan.candidates.repacked || source.progressive, subsampling);
  const size_t repacking = plan.candidates.repacked
                               ? jpeg::repack_memory(picture.info.size, plan.channels(), file,
                                                     subsampling, plan.repacks_in_bands)
                               : 0;
  size_t rival = plan.candidates.encoded ? encoded_bytes(plan) + envelope.added : 0;
  if (plan.candidates.lowered) rival = std::min(rival, file);  // a larger one is let go
  // The picture may be turned back, or the result decoded whole, to compare the two.
  const size_t comparing = may_differ_from_upload(plan) ? file + picture.picture_bytes() : 0;
  return std::max(rival + std::max(repacking, 2 * file + envelope.working + reviewing), comparing);
}

}  // namespace

WriteMemory jpeg_memory(const JpegPlan& plan) {
  const PicturePlan& picture = plan.picture;
  formats::PhotoInfo carried = picture.info;
  if (!picture.conversion.keeps_gain_map) carried.gain_map.reset();
  const auto envelope = formats::envelope_memory(
      picture.upload, carried, {plan.metadata, picture.geometry}, picture.threads);
  const Candidates& may = plan.candidates;
  const size_t peak = std::max({may.encoded ? encoding_bytes(plan, envelope) : 0,
                                may.lowered ? lowering_bytes(plan) : 0,
                                plan.source ? keeping_bytes(plan, *plan.source, envelope) : 0});
  const size_t file =
      may.encoded ? encoded_bytes(plan) + envelope.added : 2 * picture.upload.size();
  // The picture's own estimate has the metadata without what is carried beside it.
  const size_t counted =
      formats::envelope_memory(picture.upload, carried, {MetadataPolicy::kStrip, {}}, 1).held;
  return {file, envelope.held - std::min(envelope.held, counted) + peak};
}

}  // namespace tessera::writers
