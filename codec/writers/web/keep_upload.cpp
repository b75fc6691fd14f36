#include "codec/writers/web/keep_upload.h"

#include <algorithm>

#include "codec/writers/web/comparison.h"

namespace tessera::writers {
namespace {

// A second encoding is smaller because the first has smoothed the picture, and the more so the
// lower the quality. It may also find too little detail left for full chroma.
bool is_worth_a_loss(const CodedPart& upload, const CodedPart& encoded, double quality) {
  const double slack =
      0.3 - 0.0025 * quality +
      (upload.subsampling == Subsampling::k444 && encoded.subsampling != Subsampling::k444 ? 0.15
                                                                                           : 0);
  return static_cast<double>(upload.bytes) > (1 + slack) * static_cast<double>(encoded.bytes);
}

bool holds_just(const formats::Picture& stored, const Pixels& pixels, const formats::Labels& labels,
                int bits, const Executor& executor) {
  const formats::Metadata& metadata = stored.metadata;
  if (!stored.warnings.empty() || !metadata.uncarried.empty() ||
      !std::ranges::equal(metadata.icc, labels.icc) ||
      !std::ranges::equal(metadata.exif, labels.exif) || metadata.xmp != labels.xmp ||
      stored.hdr.has_value() != labels.hdr.has_value() || stored.pixels.size() != pixels.size()) {
    return false;
  }
  const Differences found = differences(pixels, stored.pixels, bits, executor);
  return found.colour == 0 && found.alpha == 0;
}

}  // namespace

bool may_keep_upload(const CodingPlan& plan, const PicturePlan& picture) {
  const formats::PhotoInfo& info = picture.info;
  return plan.aim.quality && info.format == plan.coder.format &&
         info.bits <= plan.coder.deep_bits && info.orientation == Orientation::kUpright &&
         !picture.geometry.turned() && picture.size() == info.size &&
         (!plan.target || picture.upload.size() <= plan.target->max_bytes.value_or(SIZE_MAX));
}

std::optional<Choice> kept_upload(const CodingPlan& plan, const PicturePlan& planned,
                                  const formats::Picture& picture, const formats::Labels& labels,
                                  const Choice& encoded, const Executor& executor) {
  if (!may_keep_upload(plan, planned) || picture.salvaged || encoded.aim.is_exact()) return {};
  const ByteSpan upload = planned.upload;
  const CodedPart theirs = plan.coder.coded_part(upload);
  const CodedPart ours = plan.coder.coded_part(encoded.coded.file);
  const bool wants_best = plan.target && !plan.target->has_floor();
  if (!wants_best && is_worth_a_loss(theirs, ours, encoded.aim.quality.value_or(100))) return {};
  // With as many other bytes as our own file, it has no room for what a reader passes over.
  if (upload.size() + ours.bytes != encoded.coded.file.size() + theirs.bytes ||
      (plan.aim.subsampling && theirs.subsampling != ours.subsampling) ||
      !holds_just(read_back(upload, executor, *planned.decoder), picture.pixels, labels,
                  plan.coder.deep_bits, executor)) {
    return {};
  }
  return Choice{{Bytes(upload.begin(), upload.end()), theirs.subsampling}, encoded.aim, true};
}

}  // namespace tessera::writers
