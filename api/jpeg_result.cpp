#include "api/jpeg_result.h"

#include "api/choose_draft.h"
#include "codec/jpeg/bit_account.h"

namespace tessera::api {
namespace {

OutputReport output_report(const JpegPlan& plan, const Draft& draft) {
  ReportFields details = {{"quality", int64_t{draft.quality}},
                          {"subsampling", draft.subsampling},
                          {"lossless", draft.lossless},
                          {"progressive", draft.progressive},
                          {"effort", word_for(kEffort, plan.settings.encode.effort)},
                          {"orientation", static_cast<int64_t>(draft.geometry.remaining)},
                          {"metadata_bytes", static_cast<int64_t>(draft.metadata_bytes)}};
  if (draft.huffman) details.emplace_back("huffman", word_for(kHuffman, *draft.huffman));
  return {"jpeg", draft.geometry.displayed(), draft.channels, draft.file.size(),
          std::move(details)};
}

BitsReport bits_report(ByteSpan file, const Executor& executor) {
  const jpeg::BitAccount account = jpeg::account_bits(file, executor);
  BitsReport bits = {
      {{"metadata", account.metadata}, {"headers", account.headers}, {"framing", account.framing}},
      {}};
  for (const jpeg::ChannelBits& channel : account.channels) {
    bits.channels.push_back({channel.name, {{"dc", channel.dc}, {"ac", channel.ac}}});
  }
  return bits;
}

// Lossless results are measured like any other, against the upload decoded afresh.
void restore_pixels(const JpegPlan& plan, const Draft& draft, formats::Photo& photo,
                    const Executor& executor) {
  if (photo.pixels.size().pixels() > 0 || plan.settings.review.metrics == metrics::Level::kNone) {
    return;
  }
  LoadPlan again = plan.load;
  again.geometry = draft.geometry;
  again.read.reconcile_profile = !draft.lossless;
  photo.pixels = load(again, executor).pixels;
}

Result reviewed(const JpegPlan& plan, Draft draft, formats::Photo& photo, Timing timing,
                const Executor& executor) {
  Stopwatch watch;
  const jpeg::ReviewSettings& settings = plan.settings.review;
  Report report = {.input = plan.load.input_report(), .output = output_report(plan, draft)};
  restore_pixels(plan, draft, photo, executor);
  timing.decode += watch.lap();

  if (settings.cross_check || settings.metrics != metrics::Level::kNone) {
    jpeg::Review review = jpeg::review(draft.file, photo.pixels, settings, executor);
    require_passed(review.cross_check);
    report.cross_check = std::move(review.cross_check);
    report.fidelity = std::move(review.fidelity);
  }
  if (settings.metrics == metrics::Level::kFull) report.bits = bits_report(draft.file, executor);
  timing.verify += watch.lap();

  report.timing = timing;
  if (!draft.lossless) report.warnings = photo.warnings;
  report.warnings.insert(report.warnings.end(), draft.warnings.begin(), draft.warnings.end());
  warn_if_larger(report);
  return {"image/jpeg", std::move(draft.file), std::move(report)};
}

}  // namespace

Result encode_result(const JpegPlan& plan, formats::Photo& photo, Timing timing,
                     const Executor& executor) {
  Stopwatch watch;
  Draft draft = choose_draft(plan, photo, executor);
  timing.encode += watch.lap();
  return reviewed(plan, std::move(draft), photo, timing, executor);
}

Result lossless_result(const JpegPlan& plan, Timing timing, const Executor& executor) {
  Stopwatch watch;
  formats::Photo photo;
  Draft draft = smallest_lossless_draft(plan, executor);
  timing.encode += watch.lap();
  return reviewed(plan, std::move(draft), photo, timing, executor);
}

}  // namespace tessera::api
