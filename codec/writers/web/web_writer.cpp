#include "codec/writers/web/web_writer.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/colour/reconcile.h"
#include "codec/formats/envelope/carried_metadata.h"
#include "codec/writers/web/choose_coding.h"
#include "codec/writers/web/comparison.h"
#include "codec/writers/web/keep_upload.h"

namespace tessera::writers {
namespace {

// What `check` must know of a draft.
struct Promise {
  bool exact = false;
  bool is_upload = false;
  Aim aim;
  Bytes icc;
  size_t metadata_bytes = 0;
};

// The worse in each respect.
metrics::Fidelity worse_of(metrics::Fidelity a, metrics::Fidelity b) {
  if (b.mse > a.mse) std::swap(a, b);
  a.ssim = std::min(a.ssim, b.ssim);
  a.score = std::min(a.score, b.score);
  return a;
}

class WebWriting : public Writing {
 public:
  WebWriting(const Coder& coder, const PicturePlan& picture, const Settings& settings)
      : picture_(picture),
        coding_(plan_coding(coder, picture, settings)),
        carrying_{settings.metadata.value_or(MetadataPolicy::kKeep), picture.geometry},
        verifies_(settings.verify),
        level_(settings.metrics) {}

  WriteMemory memory() const override {
    const Size size = picture_.size();
    const SampleFormat format = picture_.format();
    const CoderMemory coder = coding_memory(coding_, picture_);
    const formats::EnvelopeMemory labels =
        formats::carried_metadata_memory(picture_.upload, picture_.info);
    const size_t file = coder.file + labels.added;
    const size_t meters =
        std::max(metrics::fidelity_memory(size.width),
                 coding_.target ? search::meters_memory(*coding_.target, size.width) : 0);
    const size_t checking = file + coder.decoding + size.pixels() * stored(format).pixel_bytes() +
                            comparison_memory(size, format, stored(format)) + meters;
    // The libraries copy the metadata, and a search holds its best file so far.
    const size_t writing = coder.encoding + 3 * labels.added + (coding_.target ? file : 0);
    // An upload that may be kept is decoded again.
    const size_t keeping = may_keep_upload(coding_, picture_)
                               ? checking + picture_.metadata_bytes() +
                                     picture_.info.decoder_bytes + picture_.upload.size()
                               : 0;
    return {file, labels.held + std::max(labels.working,
                                         std::max({writing, checking, keeping}) + kSpareBytes)};
  }

  Draft write(const formats::Picture& picture, const Executor& executor) const override {
    formats::CarriedMetadata carried =
        formats::carry_metadata(picture.metadata, carrying_, executor);
    const SampleFormat format = stored(picture.pixels.format());
    if (format.colours != picture.pixels.format().colours && !carried.icc.empty()) {
      carried.icc = formats::rgb_profile_like(carried.icc, carried.warnings);
    }
    const formats::Labels labels = {carried.icc, carried.exif, carried.xmp, picture.hdr,
                                    carried.resolution};
    Choice choice = choose_coding(coding_, picture.pixels, labels, executor);
    if (auto kept = kept_upload(coding_, picture_, picture, labels, choice, executor)) {
      choice = std::move(*kept);
    }
    auto& [coded, aim, is_upload] = choice;
    ReportFields details = {
        {"quality", static_cast<int64_t>(std::lround(aim.quality.value_or(100)))},
        {"subsampling",
         subsampling_name(format.colours == 1 ? Subsampling::k444 : coded.subsampling)},
        {"lossless", choice.is_exact()},
        {"progressive", false},
        {"effort", effort_name(aim.effort)},
        {"orientation", static_cast<int64_t>(Orientation::kUpright)},
        {"metadata_bytes", static_cast<int64_t>(labels.bytes())},
        {"bit_depth", int64_t{format.bits}}};
    Promise promise = {choice.is_exact(), is_upload, aim, carried.icc, labels.bytes()};
    return {std::move(coded.file), picture.pixels.size(),       format.channels(),
            std::move(details),    std::move(carried.warnings), false,
            std::move(promise)};
  }

  Findings check(const Draft& draft, formats::Picture& picture,
                 const Executor& executor) const override {
    Findings findings;
    if (!verifies_ && level_ == metrics::Level::kNone) return findings;
    const auto& promise = std::any_cast<const Promise&>(draft.notes);
    const formats::Picture decoded = opened(draft, promise, executor);
    if (verifies_) findings.cross_check = cross_check(picture, decoded, promise, executor);
    if (level_ == metrics::Level::kNone) return findings;

    const auto measure = [&](ImageView original, ImageView result) {
      const metrics::Fidelity seen = metrics::measure_fidelity(original, result, level_, executor);
      findings.fidelity = findings.fidelity ? worse_of(*findings.fidelity, seen) : seen;
    };
    compare_as_seen(picture.pixels, decoded.pixels, measure, executor);
    if (level_ == metrics::Level::kFull) {
      // A PNG deflates its profile, so the metadata can be more than the file.
      const uint64_t metadata = std::min(promise.metadata_bytes, draft.file.size());
      findings.bits = {{{"metadata", 8 * metadata}, {"image", 8 * (draft.file.size() - metadata)}},
                       {}};
    }
    return findings;
  }

 private:
  // Stacks, and blocks that round up to huge pages.
  static constexpr size_t kSpareBytes = size_t{6} << 20;

  SampleFormat stored(SampleFormat format) const {
    return {coding_.coder.has_grey ? format.colours : 3, format.alpha,
            format.wide() ? coding_.coder.deep_bits : 8};
  }

  // Throws crosscheck_failed unless the draft decodes cleanly to a picture of its size.
  formats::Picture opened(const Draft& draft, const Promise& promise,
                          const Executor& executor) const {
    formats::Picture decoded;
    std::string problem;
    try {
      decoded = read_back(draft.file, executor,
                          promise.is_upload ? *picture_.decoder : formats::local_decoder());
      if (decoded.pixels.size() != draft.size) problem = "it has another size";
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kCancelled) throw;
      problem = error.what();
    }
    require_passed(CrossCheck{coding_.coder.reference(), problem.empty(), 0, problem});
    return decoded;
  }

  // Whatever the file was meant to hold exactly must come back so.
  CrossCheck cross_check(const formats::Picture& picture, const formats::Picture& decoded,
                         const Promise& promise, const Executor& executor) const {
    CrossCheck check = {coding_.coder.reference(), false, 0, {}};
    const SampleFormat format = stored(picture.pixels.format());
    const bool exact_alpha = promise.aim.quality && coding_.coder.keeps_alpha_exact && format.alpha;
    if (promise.exact || exact_alpha) {
      const Differences found = differences(picture.pixels, decoded.pixels, format.bits, executor);
      check.max_difference = std::max(found.alpha, promise.exact ? found.colour : 0);
    }
    if (check.max_difference > 0) {
      check.problem =
          "samples that should be exact differ by " + std::to_string(check.max_difference);
    } else if (decoded.metadata.icc != promise.icc ||
               decoded.hdr.has_value() != picture.hdr.has_value()) {
      check.problem = "it states another colour space";
    } else if (decoded.info.orientation != Orientation::kUpright) {
      check.problem = "it asks to be turned";
    }
    check.ok = check.problem.empty();
    return check;
  }

  PicturePlan picture_;
  CodingPlan coding_;
  formats::CarrySettings carrying_;
  bool verifies_;
  metrics::Level level_;
};

void check_web_settings(const Settings& settings) {
  if (!settings.lossless) return;
  refuse_settings(settings, with_targets({"quality", "subsampling"}),
                  "`lossless = true`, which changes no pixel");
}

}  // namespace

Writer web_writer(OutputFormat format, Carries carries, const Coder& coder, SettingNames takes) {
  takes.insert(takes.begin(), {"quality", "effort", "lossless"});
  const auto plan = [coder](const PicturePlan& picture, const Settings& settings) {
    return std::make_unique<WebWriting>(coder, picture, settings);
  };
  return {format, carries, with_targets(std::move(takes)), plan, check_web_settings};
}

}  // namespace tessera::writers
