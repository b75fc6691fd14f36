#include <algorithm>
#include "codec/formats/envelope/envelope.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/repack.h"
#include "codec/jpeg/review.h"
#include "codec/writers/jpeg/jpeg_plan.h"
#include "codec/writers/jpeg/jpeg_search.h"

namespace tessera::writers {
namespace {

// A photo full of fine detail and noise comes to about half of this.
size_t encoded_bytes(const JpegPlan& plan) {
  constexpr size_t kHeaderBytes = 1024;
  const int quality = plan.target ? 100 : plan.encode.quality;
  return kHeaderBytes + plan.picture.picture_bytes() / (quality > 95 ? 1 : quality > 85 ? 2 : 4);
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
  const size_t encoding = plan.target
                              ? jpeg_search_memory(size, plan.channels(), plan.encode, threads) +
                                    search::meters_memory(*plan.target, size.width)
                              : jpeg::encode_memory(size, plan.channels(), plan.encode, threads);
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
  return 2 * plan.picture.upload.size() +
         jpeg::encode_memory(plan.picture.size(), plan.channels(), settings, plan.picture.threads);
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
  const size_t rival = plan.candidates.encoded ? encoded_bytes(plan) + envelope.added : 0;
  // The picture may be turned back, or the result decoded whole, to compare the two.
  const size_t comparing = file + picture.picture_bytes();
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
