#include <algorithm>

#include "api/jpeg_plan.h"
#include "codec/formats/envelope/envelope.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/repack.h"

namespace tessera::api {
namespace {

// A photo full of fine detail and noise comes to about half of this.
size_t encoded_bytes(const JpegPlan& plan) {
  constexpr size_t kHeaderBytes = 1024;
  const int quality = plan.settings.target ? 100 : plan.settings.encode.quality;
  return kHeaderBytes + plan.load.image_bytes() / (quality > 95 ? 1 : quality > 85 ? 2 : 4);
}

bool may_lower_quality(const JpegPlan& plan) {
  const bool may_grow = !plan.source || plan.may_repack();
  return plan.must_not_grow() && may_grow &&
         (!plan.scans_can_stay() || plan.load.read.salvage ||
          (plan.must_be_upright() && plan.load.geometry.turned()));
}

// One of ours with as many samples, or more.
jpeg::Subsampling subsampling_like(const jpeg::SourceInfo& source) {
  const std::string& name = source.subsampling;
  if (name == "420" || name == "410") return jpeg::Subsampling::k420;
  return name == "444" || name == "other" ? jpeg::Subsampling::k444 : jpeg::Subsampling::k422;
}

// From the loaded image, which it counts, to a reviewed file.
size_t lossy_bytes(const JpegPlan& plan, const formats::EnvelopeMemory& envelope, size_t threads) {
  const jpeg::EncodeSettings& settings = plan.settings.encode;
  const Size size = plan.load.size();
  const int channels = plan.load.channels();
  const size_t stream = encoded_bytes(plan);
  const size_t encoding = plan.settings.target || may_lower_quality(plan)
                              ? jpeg::target_memory(size, channels, settings, threads)
                              : jpeg::encode_memory(size, channels, settings, threads);
  const size_t reviewing = jpeg::review_memory(size, channels, jpeg::may_be_progressive(settings),
                                               jpeg::finest_subsampling(settings));
  return plan.load.image_bytes() +
         std::max(
             {envelope.working, encoding, envelope.added + stream + std::max(stream, reviewing)});
}

// The pixels are freed first, and read again to measure the result.
size_t lossless_bytes(const JpegPlan& plan, const jpeg::SourceInfo& source,
                      const formats::EnvelopeMemory& envelope) {
  const LoadPlan& load = plan.load;
  const size_t file = load.upload.size();
  const jpeg::Subsampling subsampling = subsampling_like(source);
  const size_t reviewing = jpeg::review_memory(
      load.size(), load.channels(), plan.may_repack() || source.progressive, subsampling);
  const size_t repacking =
      plan.may_repack() ? jpeg::repack_memory(load.info.size, load.channels(), file, subsampling)
                        : 0;
  const size_t rival = plan.settings.lossless ? 0 : encoded_bytes(plan) + envelope.added;
  const size_t making = rival + std::max(repacking, 2 * file + envelope.working + reviewing);
  const size_t measuring = file + std::max(load.peak_bytes(), load.image_bytes() + reviewing);
  return std::max(making, measuring);
}

}  // namespace

JpegMemory jpeg_memory(const JpegPlan& plan, size_t threads) {
  const LoadPlan& load = plan.load;
  const bool lossless = plan.settings.lossless;
  const auto envelope = formats::envelope_memory(load.upload, load.info,
                                                 {plan.settings.metadata, load.geometry}, threads);
  const size_t loaded = std::max(lossless ? 0 : lossy_bytes(plan, envelope, threads),
                                 plan.source ? lossless_bytes(plan, *plan.source, envelope) : 0);
  const size_t file = lossless ? 2 * load.upload.size() : encoded_bytes(plan) + envelope.added;
  return {file, envelope.held + loaded, envelope.held + std::max(loaded, load.peak_bytes())};
}

}  // namespace tessera::api
