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

// Whether the options leave the form of the result to us.
bool form_is_open(const jpeg::EncodeSettings& asked) {
  return asked.effort != jpeg::Effort::kFast && !asked.subsampling &&
         asked.huffman != jpeg::Huffman::kStandard;
}

// Repacking a camera's file saves up to about 15%. An encoding that saves less may be both larger
// and worse, and size would then not rise with quality.
bool repack_might_win(const JpegPlan& plan, const Draft& encoded) {
  if (!plan.may_repack() || !form_is_open(plan.settings.encode) || plan.settings.target)
    return false;
  const auto image_bytes = [&](size_t file) {
    return static_cast<double>(file) - static_cast<double>(encoded.metadata_bytes);
  };
  return image_bytes(encoded.file.size()) > 0.85 * image_bytes(plan.load.upload.size());
}

// Encoding could then only lose more, for a saving of a percent or two.
bool asks_more_than_upload_has(const JpegPlan& plan) {
  const JpegSettings& settings = plan.settings;
  return plan.source && plan.may_repack() && form_is_open(settings.encode) && !settings.target &&
         settings.encode.quality >= std::min(100, plan.source->quality + kQualityMargin);
}

// No search can find a better result than the upload's own coefficients.
bool upload_meets_target(const JpegPlan& plan) {
  const JpegSettings& settings = plan.settings;
  return form_is_open(settings.encode) && settings.target && !settings.has_floor() &&
         settings.target->max_bytes >= plan.load.upload.size();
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

// An upload that we can read needn't be one that libjpeg-turbo reads without a complaint.
std::optional<Draft> checked_original(const JpegPlan& plan, const Executor& executor) {
  Draft draft = original_draft(plan, executor);
  const auto check =
      jpeg::review(draft.file, {}, {true, metrics::Level::kNone}, executor).cross_check;
  if (!check || !check->ok) return std::nullopt;
  warn_of_overridden_options(plan, draft);
  return draft;
}

// Frees the pixels to make room. With `upright`, refuses a result that needs an orientation tag.
std::optional<Draft> lossless_within(size_t limit, bool upright, const JpegPlan& plan,
                                     formats::Photo& photo, const Executor& executor) {
  if (!plan.source || photo.salvaged) return std::nullopt;
  if (upright && plan.load.geometry.turned() && !plan.source->quantization) return std::nullopt;
  photo.pixels = Image();
  const auto suits = [&](const std::optional<Draft>& draft) {
    return draft && draft->file.size() <= limit &&
           (!upright || draft->geometry.remaining == Orientation::kUpright);
  };
  std::optional<Draft> draft;
  if (!plan.may_repack()) draft = checked_original(plan, executor);
  if (!suits(draft)) {
    draft = attempt([&] { return smallest_lossless_draft(plan, executor); });
  }
  return suits(draft) ? std::move(draft) : std::nullopt;
}

Draft encode_reloading(const JpegPlan& plan, formats::Photo& photo, const Executor& executor) {
  if (photo.pixels.size().pixels() == 0) photo.pixels = load(plan.load, executor).pixels;
  return encode_draft(plan, photo, executor);
}

// The last resort: for CMYK and arithmetic coding, which many viewers can't open, and for an
// upload whose own scans don't suit the options.
std::optional<Draft> at_lower_quality(JpegPlan plan, formats::Photo& photo,
                                      const Executor& executor) {
  if (plan.settings.has_floor()) return std::nullopt;
  plan.settings.target = {.max_bytes = plan.load.upload.size()};
  plan.settings.encode.huffman = plan.settings.encode.huffman.value_or(jpeg::Huffman::kOptimized);
  auto draft = attempt([&] { return encode_reloading(plan, photo, executor); });
  if (draft) {
    draft->warnings.push_back(
        {"quality_lowered", "The quality is " + std::to_string(draft->quality) +
                                ", the best that is no larger than the upload, whose own data "
                                "can't be kept in an ordinary JPEG of the kind asked for."});
  }
  return draft;
}

}  // namespace

Draft smallest_lossless_draft(const JpegPlan& plan, const Executor& executor) {
  Draft draft = repack_draft(plan, executor);
  if (draft.file.size() > plan.load.upload.size() && plan.scans_can_stay()) {
    auto original = checked_original(plan, executor);
    if (original && original->file.size() < draft.file.size()) return std::move(*original);
  }
  warn_of_overridden_options(plan, draft);
  return draft;
}

Draft choose_draft(const JpegPlan& plan, formats::Photo& photo, const Executor& executor) {
  if (!plan.must_not_grow()) return encode_draft(plan, photo, executor);
  const size_t upload_bytes = plan.load.upload.size();
  const auto lossless = [&](size_t limit, bool upright) {
    return lossless_within(std::min(limit, upload_bytes), upright, plan, photo, executor);
  };
  if (upload_meets_target(plan)) {
    if (auto draft = lossless(upload_bytes, plan.must_be_upright())) return std::move(*draft);
  } else if (asks_more_than_upload_has(plan)) {
    if (auto draft = lossless(upload_bytes, true)) return std::move(*draft);
  }
  Draft encoded;
  try {
    encoded = encode_reloading(plan, photo, executor);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnprocessable || !plan.settings.has_floor()) throw;
    // A lossless result is above every floor.
    auto draft = lossless(upload_bytes, false);
    if (!draft) throw;
    const size_t bytes = draft->file.size();
    if (bytes <= plan.settings.target->max_bytes.value_or(bytes)) return std::move(*draft);
    throw Error(error.kind(), error.code(),
                std::string(error.what()) + " A lossless result meets every floor, at max_bytes=" +
                    std::to_string(bytes) + ".");
  }
  std::optional<Draft> better;
  if (encoded.file.size() > upload_bytes) {
    better = lossless(upload_bytes, plan.must_be_upright());
    if (!better) better = at_lower_quality(plan, photo, executor);
  } else if (repack_might_win(plan, encoded)) {
    better = lossless(encoded.file.size(), true);
  }
  return std::move(better).value_or(std::move(encoded));
}

}  // namespace tessera::api
