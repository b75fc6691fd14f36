#include "codec/writers/jpeg/choose_draft.h"

#include <algorithm>
#include <cmath>
#include "codec/jpeg/review.h"

namespace tessera::writers {
namespace {

JpegDraft required(Attempt attempt) {
  if (const Error* error = std::get_if<Error>(&attempt)) throw Error(*error);
  return std::get<JpegDraft>(std::move(attempt));
}

std::optional<JpegDraft> if_made(Attempt attempt) {
  if (std::holds_alternative<Error>(attempt)) return std::nullopt;
  return std::get<JpegDraft>(std::move(attempt));
}

// Shares of a file's image data. Without the first two, a result sent again would wear each time.
constexpr double kNotWorthALoss = 0.06;
constexpr double kSavedByChance = 0.3;  // if a close choice, as of subsampling, goes the other way
constexpr double kSavedByRepacking = 0.1;  // of a camera's file, at most or nearly so

class Chooser {
 public:
  Chooser(const JpegPlan& plan, const formats::Picture& picture, const Executor& executor)
      : plan_(plan),
        picture_(picture),
        executor_(executor),
        upload_bytes_(plan.picture.upload.size()) {}

  JpegDraft choose() const {
    if (plan_.keeping == Keeping::kAlways) return required(smallest_kept());
    if (auto kept = kept_without_encoding()) return std::move(*kept);
    Attempt attempt = encode_draft(plan_, picture_, executor_);
    if (const Error* shortfall = std::get_if<Error>(&attempt)) return kept_above_floor(*shortfall);
    auto& encoded = std::get<JpegDraft>(attempt);
    if (encoded.file.size() <= upload_bytes_)
      return kept_instead_of(encoded).value_or(std::move(encoded));
    // Where a smaller file is all but sure, this one needn't take up memory meanwhile.
    if (plan_.candidates.lowered) encoded = {};
    if (auto kept = kept_within(upload_bytes_, plan_.must_be_upright())) return std::move(*kept);
    if (auto smaller = lowered()) return std::move(*smaller);
    return encoded.file.empty() ? required(encode_draft(plan_, picture_, executor_))
                                : std::move(encoded);
  }

 private:
  std::optional<JpegDraft> kept_without_encoding() const {
    if (plan_.keeping == Keeping::kIfWithinUpload)
      return kept_within(upload_bytes_, plan_.must_be_upright());
    if (plan_.keeping == Keeping::kIfUprightWithinUpload) return kept_within(upload_bytes_, true);
    if (plan_.keeping == Keeping::kIfUpright) return kept_within(SIZE_MAX, true);
    return std::nullopt;
  }

  // A lossless result is above every floor.
  JpegDraft kept_above_floor(const Error& shortfall) const {
    auto kept = plan_.has_floor() ? kept_within(upload_bytes_, false) : std::nullopt;
    if (!kept) throw Error(shortfall);
    const size_t bytes = kept->file.size();
    if (bytes <= plan_.target->max_bytes.value_or(bytes)) return std::move(*kept);
    throw Error(shortfall.kind(), shortfall.code(),
                std::string(shortfall.what()) +
                    " A lossless result meets every floor, at `max_bytes = " +
                    std::to_string(bytes) + "`.");
  }

  std::optional<JpegDraft> kept_instead_of(const JpegDraft& encoded) const {
    if (plan_.keeping != Keeping::kIfNearlyAsSmall) return std::nullopt;
    const auto image_bytes = [&](size_t file) {
      return static_cast<double>(file - std::min(file, encoded.metadata_bytes));
    };
    const double allowed = image_bytes(encoded.file.size()) *
                           (1 + (is_no_coarser(encoded) ? kSavedByChance : kNotWorthALoss));
    if (allowed <= (1 - kSavedByRepacking) * image_bytes(upload_bytes_)) return std::nullopt;
    return kept_within(
        std::min(static_cast<size_t>(allowed) + encoded.metadata_bytes, upload_bytes_), true);
  }

  // Whether it has about the upload's own steps for luma, as when the upload is an earlier result.
  bool is_no_coarser(const JpegDraft& encoded) const {
    const auto& before = plan_.source->quantization;
    const auto after = jpeg::describe_source(encoded.file, Orientation::kUpright);
    if (!before || !after || !after->quantization) return false;
    double octaves = 0;
    for (int i = 0; i < 64; ++i) {
      octaves += std::abs(
          std::log2(after->quantization->tables[0][i] / std::max<double>(before->tables[0][i], 1)));
    }
    return octaves / 64 < 0.1;
  }

  // With `upright`, refuses a result that needs an orientation tag.
  std::optional<JpegDraft> kept_within(size_t limit, bool upright) const {
    if (!plan_.source || picture_.salvaged) return std::nullopt;
    if (upright && plan_.picture.geometry.turned() && !plan_.source->quantization)
      return std::nullopt;
    const auto suits = [&](const std::optional<JpegDraft>& draft) {
      return draft && draft->file.size() <= limit &&
             (!upright || draft->geometry.remaining == Orientation::kUpright);
    };
    std::optional<JpegDraft> draft;
    if (plan_.prefers_original) draft = checked_original();
    if (!suits(draft) && plan_.candidates.repacked) draft = if_made(smallest_kept());
    return suits(draft) ? std::move(draft) : std::nullopt;
  }

  // The repacked coefficients, or the upload's own scans if they are smaller.
  Attempt smallest_kept() const {
    Attempt attempt = repack_draft(plan_, executor_);
    JpegDraft* repacked = std::get_if<JpegDraft>(&attempt);
    if (repacked == nullptr) return attempt;
    if (repacked->file.size() > upload_bytes_ && plan_.candidates.original) {
      auto original = checked_original();
      if (original && original->file.size() < repacked->file.size()) return std::move(*original);
    }
    warn_of_overridden_settings(*repacked);
    return attempt;
  }

  // An upload that we can read needn't be one that libjpeg-turbo reads without a complaint.
  std::optional<JpegDraft> checked_original() const {
    JpegDraft draft = original_draft(plan_, executor_);
    const auto check =
        jpeg::review(draft.file, {}, {true, metrics::Level::kNone}, executor_).cross_check;
    if (!check || !check->ok) return std::nullopt;
    warn_of_overridden_settings(draft);
    return draft;
  }

  // The last resort: for CMYK and arithmetic coding, which many viewers can't open, and for an
  // upload whose own scans don't suit the settings.
  std::optional<JpegDraft> lowered() const {
    if (!plan_.candidates.lowered) return std::nullopt;
    auto draft = if_made(lowered_draft(plan_, picture_, executor_));
    if (draft) {
      draft->warnings.push_back(
          {"quality_lowered", "The quality is " + std::to_string(draft->quality) +
                                  ", the best that is no larger than the upload, whose own data "
                                  "can't be kept in an ordinary JPEG of the kind asked for."});
    }
    return draft;
  }

  void warn_of_overridden_settings(JpegDraft& kept) const {
    const auto warn = [&](const std::string& setting) {
      kept.warnings.push_back(
          {"option_overridden",
           "`" + setting +
               "` wasn't applied: the upload's own data is smaller, and was kept without loss."});
    };
    const jpeg::EncodeSettings& asked = plan_.encode;
    if (asked.subsampling && plan_.channels() > 1 &&
        subsampling_name(*asked.subsampling) != kept.subsampling) {
      warn("subsampling");
    }
    if (asked.huffman && !kept.huffman && !kept.progressive &&
        asked.huffman != plan_.source->huffman)
      warn("huffman");
  }

  const JpegPlan& plan_;
  const formats::Picture& picture_;
  const Executor& executor_;
  size_t upload_bytes_;
};

}  // namespace

JpegDraft choose_draft(const JpegPlan& plan, const formats::Picture& picture,
                       const Executor& executor) {
  return Chooser(plan, picture, executor).choose();
}

}  // namespace tessera::writers
