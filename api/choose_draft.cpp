#include "api/choose_draft.h"

#include <algorithm>

namespace tessera::api {
namespace {

// Absent if the upload doesn't allow it.
template <typename Make>
std::optional<Draft> attempt(const Make& make) {
  try {
    return make();
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled || error.kind() == ErrorKind::kInternal) throw;
    return std::nullopt;
  }
}

// Repacking a camera's file saves up to about 15%. An encoding that saves less may be both larger
// and worse, and size would then not rise with quality.
bool repack_might_win(const JpegPlan& plan, const Draft& encoded) {
  const JpegSettings& settings = plan.settings;
  if (settings.encode.effort == jpeg::Effort::kFast || settings.encode.subsampling ||
      settings.encode.huffman == jpeg::Huffman::kStandard || settings.target) {
    return false;
  }
  const auto image_bytes = [&](size_t file) {
    return static_cast<double>(file) - static_cast<double>(encoded.metadata_bytes);
  };
  return image_bytes(encoded.file.size()) > 0.85 * image_bytes(plan.load.upload.size());
}

// An upload that we can read needn't be one that libjpeg-turbo reads without a complaint.
bool passes_cross_check(const Draft& draft, const Executor& executor) {
  return jpeg::review(draft.file, {}, {true, metrics::Level::kNone}, executor).cross_check->ok;
}

void warn_of_overridden_options(const JpegPlan& plan, Draft& lossless) {
  const auto warn = [&](const std::string& option) {
    lossless.warnings.push_back(
        {"option_overridden",
         option + " wasn't applied: the upload's own data is smaller, and was kept without loss."});
  };
  const jpeg::EncodeSettings& asked = plan.settings.encode;
  if (asked.subsampling && plan.load.channels() > 1 &&
      subsampling_name(*asked.subsampling) != lossless.subsampling) {
    warn("subsampling");
  }
  if (asked.huffman && !lossless.huffman && !lossless.progressive) warn("huffman");
}

std::optional<Draft> lossless_within(size_t limit, const JpegPlan& plan, formats::Photo& photo,
                                     const Executor& executor) {
  if (!plan.source) return std::nullopt;
  photo.pixels = Image();
  auto draft = attempt([&] { return smallest_lossless_draft(plan, photo.metadata, executor); });
  return draft && draft->file.size() <= limit ? std::move(draft) : std::nullopt;
}

// For CMYK and arithmetic coding, which many viewers can't open, and for scans of the wrong kind.
std::optional<Draft> at_lower_quality(JpegPlan plan, formats::Photo& photo,
                                      const Executor& executor) {
  const auto& asked = plan.settings.target;
  if (plan.scans_can_stay() || (asked && (asked->min_psnr || asked->min_ssim))) return std::nullopt;
  if (photo.pixels.size().pixels() == 0) photo.pixels = load(plan.load, executor).pixels;
  plan.settings.target = {.max_bytes = plan.load.upload.size()};
  auto draft = attempt([&] { return encode_draft(plan, photo, executor); });
  if (draft) {
    draft->warnings.push_back(
        {"quality_lowered", "The quality is " + std::to_string(draft->quality) +
                                ", the best that is no larger than the upload, whose own form "
                                "isn't an ordinary JPEG of the kind asked for."});
  }
  return draft;
}

}  // namespace

Draft smallest_lossless_draft(const JpegPlan& plan, const formats::Metadata& metadata,
                              const Executor& executor) {
  Draft draft = repack_draft(plan, metadata, executor);
  if (draft.file.size() > plan.load.upload.size() && plan.scans_can_stay()) {
    Draft original = original_draft(plan, metadata, executor);
    if (original.file.size() < draft.file.size() && passes_cross_check(original, executor)) {
      draft = std::move(original);
    }
  }
  warn_of_overridden_options(plan, draft);
  return draft;
}

Draft choose_draft(const JpegPlan& plan, formats::Photo& photo, const Executor& executor) {
  if (!plan.must_not_grow() || photo.salvaged) return encode_draft(plan, photo, executor);
  const size_t upload_bytes = plan.load.upload.size();
  Draft encoded;
  try {
    encoded = encode_draft(plan, photo, executor);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnprocessable || !plan.settings.target) throw;
    // A lossless result is above every floor.
    const jpeg::Target& target = *plan.settings.target;
    if (!target.min_psnr && !target.min_ssim) throw;
    const size_t limit = std::min(upload_bytes, target.max_bytes.value_or(upload_bytes));
    if (auto lossless = lossless_within(limit, plan, photo, executor)) return std::move(*lossless);
    throw;
  }
  const bool grew = encoded.file.size() > upload_bytes;
  if (!grew && !repack_might_win(plan, encoded)) return encoded;
  auto better = lossless_within(std::min(upload_bytes, encoded.file.size()), plan, photo, executor);
  if (!better && grew) better = at_lower_quality(plan, photo, executor);
  return std::move(better).value_or(std::move(encoded));
}

}  // namespace tessera::api
