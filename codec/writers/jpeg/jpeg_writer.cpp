#include "codec/image/moves.h"
#include "codec/jpeg/bit_account.h"
#include "codec/jpeg/review.h"
#include "codec/writers/jpeg/choose_draft.h"

namespace tessera::writers {
namespace {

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

class JpegWriting : public Writing {
 public:
  JpegWriting(const PicturePlan& picture, const Settings& settings)
      : plan_(plan_jpeg(picture, settings)), review_{settings.verify, settings.metrics} {}

  bool needs_picture() const override { return plan_.candidates.encoded || measures(); }

  WriteMemory memory() const override { return jpeg_memory(plan_); }

  Draft write(const formats::Picture& picture, const Executor& executor) const override {
    JpegDraft chosen = choose_draft(plan_, picture, executor);
    return {std::move(chosen.file),
            chosen.geometry.displayed(),
            chosen.channels,
            details_of(chosen),
            std::move(chosen.warnings),
            chosen.lossless,
            Notes{chosen.geometry.applied,
                  chosen.lossless && chosen.stored_profile != picture.metadata.icc}};
  }

  Findings check(const Draft& draft, formats::Picture& picture,
                 const Executor& executor) const override {
    jpeg::Review review;
    if (draft.bypasses_picture) {
      // libjpeg-turbo holds every coefficient of a repacked file, so the picture goes first.
      if (measures()) review.fidelity = measure_kept(draft, std::move(picture.pixels), executor);
      review.cross_check =
          jpeg::review(draft.file, {}, {review_.cross_check, metrics::Level::kNone}, executor)
              .cross_check;
    } else {
      review = jpeg::review(draft.file, picture.pixels.view(), review_, executor);
    }
    require_passed(review.cross_check);
    Findings findings = {std::move(review.cross_check), std::move(review.fidelity)};
    if (review_.metrics == metrics::Level::kFull) findings.bits = bits_report(draft.file, executor);
    return findings;
  }

 private:
  // How the upload's own data, where that was kept, differs from the picture.
  struct Notes {
    Orientation applied = Orientation::kUpright;
    bool profile_differs = false;  // so the picture's samples may have been converted
  };

  bool measures() const { return review_.metrics != metrics::Level::kNone; }

  std::optional<metrics::Fidelity> measure_kept(const Draft& draft, Pixels pixels,
                                                const Executor& executor) const {
    const auto& notes = std::any_cast<const Notes&>(draft.notes);
    const Orientation back = combined(inverse(plan_.picture.geometry.applied), notes.applied);
    if (back != Orientation::kUpright) pixels = Pixels(orient(pixels.view(), back, executor));
    if (!notes.profile_differs)
      return jpeg::review(draft.file, pixels.view(), {false, review_.metrics}, executor).fidelity;
    const formats::Picture shown =
        formats::local_decoder().decode(draft.file, plan_.picture.decoding, executor);
    return metrics::measure_fidelity(pixels.view(), shown.pixels.view(), review_.metrics, executor);
  }

  ReportFields details_of(const JpegDraft& draft) const {
    ReportFields details = {{"quality", int64_t{draft.quality}},
                            {"subsampling", draft.subsampling},
                            {"lossless", draft.lossless},
                            {"progressive", draft.progressive},
                            {"effort", effort_name(plan_.encode.effort)},
                            {"orientation", static_cast<int64_t>(draft.geometry.remaining)},
                            {"metadata_bytes", static_cast<int64_t>(draft.metadata_bytes)}};
    if (draft.huffman) {
      details.emplace_back(
          "huffman", std::string(draft.huffman == Huffman::kStandard ? "standard" : "optimized"));
    }
    return details;
  }

  JpegPlan plan_;
  jpeg::ReviewSettings review_;
};

}  // namespace

Writer jpeg_writer() {
  return {.format = {"jpeg", "image/jpeg", ".jpg"},
          .carries = {.largest_side = 65'500, .gain_map = true},
          .takes = with_targets(
              {"quality", "effort", "subsampling", "huffman", "progressive", "lossless"}),
          .plan = plan_as<JpegWriting>,
          .check_settings = check_jpeg_settings};
}

}  // namespace tessera::writers
