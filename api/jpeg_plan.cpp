#include "api/jpeg_plan.h"

#include <algorithm>

#include "codec/formats/metadata/envelope.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/repack.h"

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

// A photo full of fine detail and noise comes to about half of this.
size_t encoded_bytes(const JpegPlan& plan) {
  constexpr size_t kHeaderBytes = 1024;
  const int quality = plan.settings.target ? 100 : plan.settings.encode.quality;
  return kHeaderBytes + plan.load.image_bytes() / (quality > 95 ? 1 : quality > 85 ? 2 : 4);
}

bool may_lower_quality(const JpegPlan& plan) {
  return plan.must_not_grow() && (!plan.scans_can_stay() || plan.load.read.salvage ||
                                  (plan.must_be_upright() && plan.load.geometry.turned()));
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

JpegMemory jpeg_memory(const JpegPlan& plan, size_t threads) {
  const LoadPlan& load = plan.load;
  const JpegSettings& settings = plan.settings;
  const Size size = load.size();
  const int channels = load.channels();
  const auto envelope =
      formats::envelope_memory(load.upload, load.info, {settings.metadata, load.geometry}, threads);
  const size_t stream = settings.lossless ? load.upload.size() : encoded_bytes(plan);
  const size_t file = stream + envelope.added;

  const bool searches = settings.target || may_lower_quality(plan);
  const size_t encoding = settings.lossless ? 0
                          : searches
                              ? jpeg::target_memory(size, channels, settings.encode, threads)
                              : jpeg::encode_memory(size, channels, settings.encode, threads);
  const bool progressive = settings.encode.progressive.value_or(
      settings.encode.effort != jpeg::Effort::kFast || (plan.source && plan.source->progressive));
  const bool reviews =
      settings.review.cross_check || settings.review.metrics != metrics::Level::kNone;
  const size_t reviewing = reviews ? file + jpeg::review_memory(size, channels, progressive) : 0;
  size_t loaded =
      load.image_bytes() + std::max({envelope.working, encoding, stream + file, reviewing});
  if (plan.must_not_grow()) {
    // Pixels are freed for a repack and read again afterwards, while a result is held.
    const size_t repacking =
        plan.source ? jpeg::repack_memory(load.info.size, channels, load.upload.size()) : 0;
    loaded = std::max(loaded, file + std::max(repacking + envelope.working, load.peak_bytes()));
  }
  return {file, envelope.held + loaded, envelope.held + std::max(loaded, load.peak_bytes())};
}

}  // namespace tessera::api
