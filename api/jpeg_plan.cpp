#include "api/jpeg_plan.h"

namespace tessera::api {
namespace {

void check_repackable(const JpegPlan& plan) {
  if (plan.load.info.format != formats::Format::kJpeg) {
    throw invalid_option("lossless=true repacks a JPEG, and this upload is " +
                         std::string(formats::format_name(plan.load.info.format)) +
                         ". Use a high quality instead.");
  }
  if (!plan.source) {
    throw invalid_option(
        "lossless=true needs a grey or YCbCr JPEG, and this one is CMYK or RGB. Use a high "
        "quality instead.");
  }
  const auto wanted = plan.settings.encode.subsampling;
  if (wanted && plan.load.channels() > 1 && subsampling_name(*wanted) != plan.source->subsampling) {
    throw invalid_option("subsampling can't change with lossless=true, and this JPEG's is " +
                         plan.source->subsampling + ". Leave one of them out.");
  }
}

}  // namespace

std::string subsampling_name(jpeg::Subsampling subsampling) {
  return word_for(kSubsampling, static_cast<SubsamplingChoice>(subsampling));
}

JpegPlan plan_jpeg(const LoadPlan& load, const JpegSettings& settings) {
  JpegPlan plan = {load, settings, std::nullopt};
  if (plan.must_not_grow()) plan.source = jpeg::describe_source(load.upload, load.info.orientation);
  if (plan.source) plan.settings.encode.source = plan.source->quantization;
  if (settings.lossless) check_repackable(plan);
  return plan;
}

bool JpegPlan::may_repack() const {
  if (!source) return false;
  if (settings.lossless || settings.target || !scans_can_stay()) return true;
  constexpr size_t kManyPixels = 6'000'000;
  const bool bulky =
      load.channels() > 1 && source->subsampling != "420" && load.size().pixels() > kManyPixels;
  if (bulky && settings.encode.effort != jpeg::Effort::kMax) return false;
  return settings.encode.quality + kQualityMargin > source->quality;
}

}  // namespace tessera::api
